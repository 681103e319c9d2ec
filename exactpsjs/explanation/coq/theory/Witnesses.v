(** * Short forms for the graph and the steps

    Nothing here is trusted, or proved. These functions work out the parts of a witness that follow from the rest. *)
From ExactPSJS Require Export Checker.

Section Vectors.
Context {NU : numbers} {K : Type} {KK : Key K}.
Definition table_of {A} (l : list (K * A)) := fold_left (fun t e => put (fst e) (snd e) t) l no_entries.
Definition read {A} (t : table A) (default : K -> A) k := match get t k with Some a => a | None => default k end.
(** The given entries, and for each key in [todo], in turn, the value that [derive] finds from those before. *)
Definition fill (given : list (K * scalar)) (default : K -> scalar) (derive : (K -> scalar) -> K -> scalar) (todo : list K) :=
  read (fold_left (fun t k => put k (derive (read t default) k) t) todo (table_of given)) default.
Definition zero (_ : K) := n0.
End Vectors.

(** Coq reads a long number faster if it keeps the digits as they are, and if the powers of 2 and 5 stand apart. *)
Inductive digits := Digits (d : Hexadecimal.uint).
Definition read_digits (n : Number.uint) := match n with Number.UIntHexadecimal d => Some (Digits d) | _ => None end.
Definition show_digits (n : digits) := let (d) := n in Number.UIntHexadecimal d.
Declare Scope digits_scope.
Bind Scope digits_scope with digits.
Number Notation digits read_digits show_digits : digits_scope.
Definition long (above below : digits) (twos fives : Z) : Q :=
  let value (n : digits) := let (d) := n in inject_Z (Z.of_hex_uint d) in
  (value above / value below * 5 ^ fives * 2 ^ twos)%Q.

(** These spare Coq the inference of types in long lists. *)
Definition key (n : node) (e : exit) : unknown := (n, e).
Definition to (q : Q) (n : node) := (q, n).
Definition done (e : exit) := (e, (Done e, [e])).
Definition choice (n : node) rules (ends : list exit) := (n, (Choice rules, ends)).
Definition split_at (n c : node) (next : list (exit * node)) (ends : list exit) :=
  (n, (Bind c (read (table_of next) (fun _ => stuck)), ends)).
Definition fee_at (n : node) (q : Q) := (n, q).
Definition graph_of (start last : node) (usual : Q) (fees : list (node * Q)) l :=
  {| root := start; last_symbol := last; entries := table_of l; bottom_up := map fst l;
     fee := read (table_of fees) (fun n => if Pos.leb n last then usual else 0%Q) |}.
Definition place (n : node) (targets : list node) := (n, targets).
Definition layout_of (m : model) (states : list (positive * exit)) (places : list (node * list node)) (size : positive) :=
  {| state_exits := table_of states; extent := Pos.to_nat size;
     symbols := filter (fun s => negb (Nat.eqb (length (snd (snd s))) 0)) (combine (map fst (rows m)) places) |}.

Section Witnesses.
Context {NU : numbers}.
Definition on (n : positive) (p : list Q) := (n, from_polynomial p).
Definition on_key (n : node) (e : exit) (p : list Q) := (key n e, from_polynomial p).

Context {G : graph}.

(** The nodes that are no symbols, each after those that it needs. *)
Definition inner_nodes :=
  filter (fun n => has entries n && negb (is_choice n))
         (Pos.peano_rect (fun _ => list node -> list node) (fun l => l) (fun p rest l => rest (p :: l))
                         (Pos.succ (fold_right Pos.max stuck nodes)) []).
(** Their unknowns, apart from those to which a certificate gives values. *)
Definition all_but (named : list unknown) :=
  let s := set_of named in filter (fun k => negb (has s k)) (flat_map unknowns_of inner_nodes).

Definition each {A} (r : A -> rule) (l : list A) : proof := map (fun a _ => r a) l.
Definition upper_bound derived u : proof :=
  [fun f => UpperBound (map fst u ++ derived) (fill u (upper f) num_equation derived)].
Definition lower_bound derived l (v : list (unknown * scalar)) blocks : proof :=
  let x := fill l zero num_equation derived in
  let v := read (table_of v) zero in
  let is_derived := has (set_of derived) in
  map (fun B _ =>
    let given := map (fun k => (k, if nlt n0 (v k) then v k else n1)) (filter (fun k => negb (is_derived k)) B) in
    let slope v k := let s := num_jacobian x v k in if nlt n0 s then s else n1 in
    LowerBound B x (fill given zero slope (filter is_derived B))) blocks.
(** Brings the bounds of the inner nodes up to those of the symbols. *)
Definition tighten : proof := flat_map (fun k =>
  [fun f => let u := num_equation (upper f) k in UpperBound [k] (fun _ => u);
   fun f => let l := num_equation (lower f) k in LowerBound [k] (within [k] (fun _ => l) (lower f)) (fun _ => n1)]) (all_but []).

(** How an inner node of a class bounds the weight of its branches. *)
Inductive estimate := Mean_of | Most_of | Largest_of.
Definition weights (charge : Q) f (sure : bool) how (given : list (node * scalar)) at_exit C D :=
  let local largest_only w n :=
    let l := gains w at_exit n in
    nadd (nadd (lit (charge * cost n)) (carried w at_exit n)) (if largest_only : bool then largest sure l else mean_bound f sure l) in
  let below := set_of D in
  fill given zero (fun w n =>
    if has below n then
      let outright := mean_bound f sure (outcomes at_exit n) in
      if negb (is_choice n) && forallb (has below) (successors n) then nmin outright (local false w n) else outright
    else local match how with Mean_of => false | Most_of => nlt n0 (carried w at_exit n) | Largest_of => true end w n)
  (D ++ filter (fun n => negb (is_choice n)) C).
Definition on_class (r : (node -> scalar) -> (exit -> scalar) -> list node -> list node -> rule) sure how w
    (at_exit : list (exit * scalar)) C D : proof :=
  let at_exit := read (table_of at_exit) zero in [fun f => r (weights 0 f sure how w at_exit C D) at_exit C D].
Definition falling := on_class Falling false.
Definition rising := on_class Rising true Mean_of.
Definition critical_blocks blocks := on_class (fun w at_exit C D => CriticalBlocks w at_exit C D blocks) true Mean_of.
Definition work_upper r : proof := [fun f => WorkUpper (weights 1 f true Mean_of r zero inner_nodes [])].
Definition work_lower r : proof := [fun f => WorkLower (weights (-1) f true Mean_of r zero inner_nodes [])].
Definition conditional (r : list unknown -> vector -> rule) (charge : Q) (bound : facts -> vector) derived z : proof :=
  [fun f => let derive z k := nadd (nmul (lit (charge * cost (fst k))) (bound f k)) (num_jacobian (bound f) z k) in
            r (map fst z ++ derived) (fill z zero derive derived)].
Definition pay_nothing B : proof := [fun _ => ConditionalUpper B zero].
End Witnesses.
