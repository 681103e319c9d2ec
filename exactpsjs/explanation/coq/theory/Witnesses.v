(** * Short forms for the graph and the steps

    Nothing here is trusted, or proved. These functions work out the parts of a witness that follow from the rest. *)
From ExactPSJS Require Export Checker.

Section Vectors.
Context {K : Type} {KK : Key K}.
Definition table_of {A} (l : list (K * A)) := fold_left (fun t e => put (fst e) (snd e) t) l no_entries.
Definition read {A} (t : table A) (default : K -> A) k := match get t k with Some a => a | None => default k end.
(** The given entries, and for each key in [todo], in turn, the value that [derive] finds from those before. *)
Definition fill (given : list (K * Q)) (default : K -> Q) (derive : (K -> Q) -> K -> Q) (todo : list K) :=
  read (fold_left (fun t k => put k (derive (read t default) k) t) todo (table_of given)) default.
Definition zero (_ : K) := 0%Q.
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
Definition on (n : positive) (q : Q) := (n, q).
Definition on_key (n : node) (e : exit) (q : Q) := (key n e, q).
Definition to (q : Q) (n : node) := (q, n).
Definition done (e : exit) := (e, (Done e, [e])).
Definition choice (n : node) rules (ends : list exit) := (n, (Choice rules, ends)).
Definition split_at (n c : node) (next : list (exit * node)) (ends : list exit) :=
  (n, (Bind c (read (table_of next) (fun _ => stuck)), ends)).
Definition graph_of (start : node) l := {| root := start; entries := table_of l; bottom_up := map fst l |}.
Definition place (n : node) (targets : list node) := (n, targets).
Definition layout_of (m : model) (states : list (positive * exit)) (places : list (node * list node)) (size : positive) :=
  {| state_exits := table_of states; extent := Pos.to_nat size;
     symbols := filter (fun s => negb (Nat.eqb (length (snd (snd s))) 0)) (combine (map fst (rows m)) places) |}.

Section Witnesses.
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
  [fun f => UpperBound (map fst u ++ derived) (fill u (upper f) qequation derived)].
Definition lower_bound derived l (v : list (unknown * Q)) blocks : proof :=
  let x := fill l zero qequation derived in
  let v := read (table_of v) zero in
  let is_derived := has (set_of derived) in
  map (fun B _ =>
    let given := map (fun k => (k, if qlt 0 (v k) then v k else 1%Q)) (filter (fun k => negb (is_derived k)) B) in
    let slope v k := let s := qjacobian x v k in if qlt 0 s then s else 1%Q in
    LowerBound B x (fill given zero slope (filter is_derived B))) blocks.
(** Brings the bounds of the inner nodes up to those of the symbols. *)
Definition tighten : proof := flat_map (fun k =>
  [fun f => let u := qequation (upper f) k in UpperBound [k] (fun _ => u);
   fun f => let l := qequation (lower f) k in LowerBound [k] (within [k] (fun _ => l) (lower f)) (fun _ => 1%Q)]) (all_but []).

(** How an inner node of a class bounds the weight of its branches. *)
Inductive estimate := Mean_of | Most_of | Largest_of.
Definition weights f (sure : bool) how (given : list (node * Q)) at_exit C D :=
  let local largest_only w n :=
    let l := gains w at_exit n in qadd (carried w at_exit n) (if largest_only : bool then largest sure l else mean_bound f sure l) in
  let below := set_of D in
  fill given zero (fun w n =>
    if has below n then
      let outright := mean_bound f sure (outcomes at_exit n) in
      if negb (is_choice n) && forallb (has below) (successors n) then qmin outright (local false w n) else outright
    else local match how with Mean_of => false | Most_of => qlt 0 (carried w at_exit n) | Largest_of => true end w n)
  (D ++ filter (fun n => negb (is_choice n)) C).
Definition on_class (r : (node -> Q) -> (exit -> Q) -> list node -> list node -> rule) sure how w
    (at_exit : list (exit * Q)) C D : proof :=
  let at_exit := read (table_of at_exit) zero in [fun f => r (weights f sure how w at_exit C D) at_exit C D].
Definition falling := on_class Falling false.
Definition rising := on_class Rising true Mean_of.
Definition critical_blocks blocks := on_class (fun w at_exit C D => CriticalBlocks w at_exit C D blocks) true Mean_of.
Definition work_bound (r : (node -> Q) -> rule) given : proof := [fun f => r (weights f true Mean_of given zero inner_nodes [])].
Definition conditional (r : list unknown -> vector -> rule) (bound : facts -> vector) derived z : proof :=
  [fun f => r (map fst z ++ derived) (fill z zero (qjacobian (bound f)) derived)].
End Witnesses.
