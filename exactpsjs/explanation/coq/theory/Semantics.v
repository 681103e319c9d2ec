(** * The semantics of probabilistic split-join systems

    As in Kiefer and Wojtczak's paper, a step rewrites the whole tree at once. *)
Require Import List QArith Reals.
Import ListNotations.
Open Scope Q_scope.

Inductive tree := Name (number : positive) | Tuple (subtrees : list tree).

Fixpoint same (s t : tree) : bool :=
  match s, t with
  | Name a, Name b => Pos.eqb a b
  | Tuple ss, Tuple ts =>
      (fix all ss ts := match ss, ts with
                        | [], [] => true
                        | s :: ss, t :: ts => if same s t then all ss ts else false
                        | _, _ => false
                        end) ss ts
  | _, _ => false
  end.

(** A finite distribution lists outcomes with their probabilities. *)
Definition distribution (A : Type) := list (Q * A).
Definition surely {A} (a : A) : distribution A := [(1, a)].
Definition bind {A B} (d : distribution A) (f : A -> distribution B) : distribution B :=
  flat_map (fun '(p, a) => map (fun '(q, b) => (p * q, b)) (f a)) d.
Definition expected {A} (d : distribution A) (f : A -> Q) : Q :=
  fold_right (fun '(p, a) rest => p * f a + rest) 0 d.
Fixpoint independent {A} (ds : list (distribution A)) : distribution (list A) :=
  match ds with
  | [] => surely []
  | d :: ds => bind d (fun a => bind (independent ds) (fun rest => surely (a :: rest)))
  end.

(** A rule has a price, which says how much it adds to the work and to each other cost. *)
Inductive resource := Work | Cost (number : positive).
Definition price := resource -> Q.
Definition added (ps : list price) : price := fun c => fold_right (fun p rest => p c + rest) 0 ps.

(** A row gives the rules of a process, or of a join. A name with no row is a state. *)
Record model := { start : tree; rows : list (tree * distribution (tree * price)) }.
Definition row (m : model) (t : tree) := option_map snd (find (fun r => same (fst r) t) (rows m)).

(** One step rewrites every subtree that has a row, independently, and pays for all the rules. *)
Fixpoint step (m : model) (t : tree) : distribution (tree * price) :=
  match row m t, t with
  | Some rules, _ => rules
  | None, Name _ => surely (t, added [])
  | None, Tuple ts => bind (independent (map (step m) ts)) (fun os => surely (Tuple (map fst os), added (map snd os)))
  end.
Fixpoint terminal (m : model) (t : tree) : bool :=
  match row m t, t with
  | Some _, _ => false
  | None, Name _ => true
  | None, Tuple ts => forallb (terminal m) ts
  end.

(** A run so far: its tree, what it has paid, and the number of steps that rewrote anything. *)
Record run := { now : tree; paid : price; time : nat }.
Definition after (m : model) (r : run) (o : tree * price) :=
  {| now := fst o; paid := added [paid r; snd o]; time := if terminal m (now r) then time r else S (time r) |}.
Fixpoint extend (m : model) (steps : nat) (r : run) : distribution run :=
  match steps with
  | O => surely r
  | S steps => bind (step m (now r)) (fun o => extend m steps (after m r o))
  end.
Definition runs (m : model) (steps : nat) := extend m steps {| now := start m; paid := added []; time := 0 |}.

(** A run terminates in any way, or in one given state. *)
Inductive ending := Anyhow | Exit (state : tree).
Definition ended (m : model) (e : ending) (t : tree) : bool :=
  terminal m t && match e with Anyhow => true | Exit state => same state t end.

(** After some steps: the chance of having ended so, the mean cost or time, and that mean
    with 0 for the runs that have not ended so. *)
Inductive measure := Total (c : resource) | Time.
Definition amount (x : measure) (r : run) : Q := match x with Total c => paid r c | Time => inject_Z (Z.of_nat (time r)) end.
Definition chance m e steps := expected (runs m steps) (fun r => if ended m e (now r) then 1 else 0).
Definition mean m x steps := expected (runs m steps) (amount x).
Definition mean_on m x e steps := expected (runs m steps) (fun r => if ended m e (now r) then amount x r else 0).

(** Each quantity is a supremum over the number of steps, or a quotient of two. *)
Open Scope R_scope.
Inductive extended := Real (r : R) | Infinity.
Definition supremum (u : nat -> Q) (x : extended) : Prop :=
  match x with
  | Real r => is_lub (fun y => exists n, y = Q2R (u n)) r
  | Infinity => forall r, exists n, r < Q2R (u n)
  end.
Inductive quantity := Term (e : ending) | Mean (x : measure) | Given (x : measure) (e : ending).
Definition has_value (m : model) (q : quantity) (v : extended) : Prop :=
  match q with
  | Term e => supremum (chance m e) v
  | Mean x => supremum (mean m x) v
  | Given x e => exists p y,
      supremum (chance m e) (Real p) /\ 0 < p /\ supremum (mean_on m x e) y /\
      v = match y with Real r => Real (r / p) | Infinity => Infinity end
  end.

(** A claim compares a quantity with a rational number, or with infinity. *)
Definition less (x y : extended) : Prop :=
  match x, y with Real r, Real s => r < s | Real _, Infinity => True | Infinity, _ => False end.
Inductive comparator := Below | AtMost | Equal | Unequal | AtLeast | Above.
Definition related (r : comparator) (x y : extended) : Prop :=
  match r with
  | Below => less x y | AtMost => ~ less y x | Equal => x = y
  | Above => less y x | AtLeast => ~ less x y | Unequal => x <> y
  end.
Inductive threshold := Number (q : Q) | Inf.
Definition claim (m : model) (q : quantity) (r : comparator) (b : threshold) : Prop :=
  exists x, has_value m q x /\ related r x match b with Number b => Real (Q2R b) | Inf => Infinity end.

(** Or it says that the quantity is the only root of a polynomial between two numbers. *)
Definition polynomial (coefficients : list Q) (x : R) : R := fold_right (fun c rest => Q2R c + x * rest) 0 coefficients.
Definition root_claim (m : model) (q : quantity) (p : list Q) (low high : Q) : Prop :=
  exists x, has_value m q (Real x) /\ forall y, Q2R low <= y <= Q2R high /\ polynomial p y = 0 <-> y = x.
