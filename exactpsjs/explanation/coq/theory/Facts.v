(** * What a proof has established so far *)
From ExactPSJS Require Export Means.

(** A fact is a topic with a number, which only the bounds use. *)
Inductive topic :=
  | Low (k : unknown) | High (k : unknown) | IsSure (n : node) | IsFinite (n : node) | Leaks | Endless
  | WorkLow | WorkHigh | ZetaLow (k : unknown) | ZetaHigh (k : unknown) | ZetaInfinite (k : unknown)
  | Pays (n : node) | PaysOn (k : unknown).
Definition topic_code t : positive * positive :=
  match t with
  | Low k => (code k, 1) | High k => (code k, 2) | IsSure n => (n, 3) | IsFinite n => (n, 4) | Leaks => (1, 5)
  | Endless => (1, 6) | WorkLow => (1, 7) | WorkHigh => (1, 8)
  | ZetaLow k => (code k, 9) | ZetaHigh k => (code k, 10) | ZetaInfinite k => (code k, 11)
  | Pays n => (n, 12) | PaysOn k => (code k, 13)
  end%positive.
#[global, refine] Instance topic_key : Key topic := {| code t := code (topic_code t) |}.
Proof.
  intros a b H%code_injective. pose proof (f_equal fst H) as E. apply (f_equal snd) in H.
  destruct a, b; try discriminate H; f_equal; auto; exact (code_injective _ _ E).
Defined.

(** A rule whose check fails concludes nothing. *)
Notation "'provided' check 'conclude' facts" := (if check then facts else []) (at level 200, only parsing).

Section Facts.
Context {NU : numbers}.

Definition facts := table scalar.
Definition value_or (f : facts) t (default : scalar) := match get f t with Some q => q | None => default end.
Definition lower f k := nmax n0 (value_or f (Low k) n0).
Definition upper f k := value_or f (High k) n1.
Definition improves t (new old : scalar) := match t with High _ | WorkHigh | ZetaHigh _ => nlt new old | _ => nlt old new end.
Definition record (fact : topic * scalar) (f : facts) :=
  let (t, q) := fact in
  if match get f t, t with Some old, _ => improves t q old | None, High _ => nlt q n1 | None, _ => true end
  then put t q f else f.
Definition flags {A} (t : A -> topic) l := map (fun a => (t a, n0)) l.

Context {G : graph} {WF : wellformed}.

Definition holds (fact : topic * scalar) : Prop :=
  let (t, q) := fact in
  match t with
  | Low k => q <= mu k
  | High k => mu k <= q
  | IsSure n => Sure n
  | IsFinite n => Finite n
  | Leaks => ~ Sure root
  | Endless => ~ Finite root
  | WorkLow => Finite root -> q <= mass zeta root
  | WorkHigh => Sure root /\ forall t, spent t root <= q
  | ZetaLow k => Summable k -> q <= zeta k
  | ZetaHigh k => forall t, effort t k <= q
  | ZetaInfinite k => ~ Summable k
  | Pays n => Paying n
  | PaysOn k => Paying_on k
  end.
Definition True_facts (f : facts) := forall t q, get f t = Some q -> holds (t, q).
Definition Sound (l : list (topic * scalar)) := forall fact, In fact l -> holds fact.

Lemma record_sound fact f : holds fact -> True_facts f -> True_facts (record fact f).
Proof.
  destruct fact as [t q]. intros H F. unfold record. destruct (match get f t with Some _ => _ | None => _ end); auto.
  intros t' q'. destruct (get_put t t' q f) as [[<- ->]|[_ ->]]; auto. now intros [= <-].
Qed.
Lemma sound_if (b : bool) l : (b = true -> Sound l) -> Sound (if b then l else []).
Proof. now destruct b; auto. Qed.
Lemma sound_map {A} (g : A -> topic * scalar) l : (forall a, In a l -> holds (g a)) -> Sound (map g l).
Proof. intros H ? (a & <- & I)%in_map_iff. auto. Qed.
Lemma sound_app l l' : Sound l -> Sound l' -> Sound (l ++ l').
Proof. intros H H' fact [|]%in_app_or; auto. Qed.
Lemma sound_one fact : holds fact -> Sound [fact].
Proof. now intros H ? [<-|[]]. Qed.

Context {f : facts} (HF : True_facts f).
Lemma known t : has f t = true -> exists q, holds (t, q).
Proof. unfold has. destruct (get f t) eqn:E; [eauto | easy]. Qed.
Lemma known_sure n : has f (IsSure n) = true -> Sure n.
Proof. now intros []%known. Qed.
Lemma known_finite n : has f (IsFinite n) = true -> Finite n.
Proof. now intros []%known. Qed.
Lemma known_paying n : has f (Pays n) = true -> Paying n.
Proof. now intros []%known. Qed.
Lemma lower_sound k : 0 <= lower f k <= mu k.
Proof.
  unfold lower, value_or. pose proof (mu_nonneg k). pose proof (HF (Low k)) as L.
  destruct get; [specialize (L _ eq_refl); simpl in L|]; reals; extremes.
Qed.
Lemma upper_sound k : mu k <= upper f k.
Proof.
  unfold upper, value_or. destruct get eqn:E; [apply (HF _ _ E)|]. reals. apply mu_least. auto using iterate_le_1.
Qed.
End Facts.
