(** * Nonnegative matrices

    These lemmas take the place of the Perron-Frobenius theorem. They need no eigenvector. *)
From ExactPSJS Require Export Tables.

Section Operators.
Context {K : Type} {KK : Key K}.

(** [A] multiplies by a matrix whose row [k] is positive on [edges k], and 0 elsewhere. *)
Record Matrix (edges : K -> list K) (A : (K -> R) -> K -> R) : Prop := {
  linear : forall a u b v k, A (fun j => a * u j + b * v j) k = a * A u k + b * A v k;
  keeps_sign : forall v k, (forall j, In j (edges k) -> 0 <= v j) -> 0 <= A v k;
  keeps_positive : forall v k j, (forall j, In j (edges k) -> 0 <= v j) -> In j (edges k) -> 0 < v j -> 0 < A v k }.

Context {edges A} (HA : Matrix edges A).

Lemma matrix_le a u b v c w k :
  (forall j, In j (edges k) -> c * w j <= a * u j + b * v j) -> c * A w k <= a * A u k + b * A v k.
Proof.
  intros H. pose proof (keeps_sign _ _ HA (fun j => 1 * (a * u j + b * v j) + - c * w j) k) as P.
  rewrite (linear _ _ HA 1), (linear _ _ HA) in P. lapply P; [lra|]. intros j ?%H. lra.
Qed.
Lemma matrix_scale c u v k : (forall j, In j (edges k) -> u j <= c * v j) -> A u k <= c * A v k.
Proof. intros H. lapply (matrix_le c v 0 v 1 u k); [lra|]. intros j ?%H. lra. Qed.
Lemma matrix_mono u v k : (forall j, In j (edges k) -> u j <= v j) -> A u k <= A v k.
Proof. intros H. lapply (matrix_scale 1 u v k); [lra|]. intros j ?%H. lra. Qed.
Lemma matrix_nonpos v k : (forall j, In j (edges k) -> v j <= 0) -> A v k <= 0.
Proof. intros H. lapply (matrix_scale 0 v v k); [lra|]. intros j ?%H. lra. Qed.

Lemma matrix_entry k j : In j (edges k) -> exists c, 0 < c /\ forall v, (forall i, 0 <= v i) -> c * v j <= A v k.
Proof.
  intros J. set (one := only [j] (fun _ => 1)). exists (A one k). split.
  - apply (keeps_positive _ _ HA _ _ j); auto; unfold one; intros; [apply only_nonneg | rewrite only_in]; simpl; auto with real.
  - intros v V. lapply (matrix_le 1 v 0 v (v j) one k); [lra|]. intros i _. unfold one, only.
    destruct (set_spec [j] i) as [[<-|[]]|]; [|specialize (V i)]; lra.
Qed.

(** If [w] is the least solution of some [w = b + A w], then [y <= A y] is positive only where [w] is 0.
    For else a multiple of [y] could be taken from [w]. *)
Lemma least_excludes (S : K -> Prop) (l : list K) w y :
  (forall k, S k -> 0 <= w k /\ y k <= A y k /\ (0 < y k -> 0 < w k) /\ (In k l \/ edges k = [])) ->
  (forall z, (forall k, S k -> 0 <= z k /\ w k - A w k <= z k - A z k) -> forall k, S k -> w k <= z k) ->
  forall k, S k -> y k <= 0.
Proof.
  intros H Least. destruct (largest_ratio l (fun k => S k /\ 0 < y k) y w) as (r & R0 & Le & _); [intros k _ [?%H ?]; tauto|].
  assert (forall k, S k -> y k <= r * w k) as All.
  { intros k Sk. destruct (H k Sk) as (? & ? & _ & [|E]); [destruct (Rlt_le_dec 0 (y k)); [auto | nra]|].
    lapply (matrix_nonpos y k); [nra | now rewrite E]. }
  assert (0 < / (r + 1)) as P by (apply Rinv_0_lt_compat; lra). pose proof (Rinv_l (r + 1) ltac:(lra)). set (c := / (r + 1)) in *.
  intros k Sk. enough (w k <= 1 * w k + - c * y k) by nra. apply (Least (fun j => 1 * w j + - c * y j)); auto.
  intros j Sj. rewrite (linear _ _ HA). specialize (All j Sj). destruct (H j Sj) as (? & ? & _).
  assert (c * y j <= c * ((r + 1) * w j)) as B by (apply Rmult_le_compat_l; lra). rewrite <- Rmult_assoc in B. split; nra.
Qed.

Section Class.
Variable C : list K.

(** The spectral radius on [C] is below 1 if [sign] is 1, and above 1 if it is -1. *)
Definition Margin (sign : R) := exists v, (forall k, 0 <= v k) /\ (forall k, ~ In k C -> v k = 0) /\
  forall k, In k C -> 1 <= sign * (v k - A v k).

(** In a connected class, one strict row gives a margin in all. *)
Lemma margin_from_one_row sign v k0 : Connected edges C -> (forall k, In k C -> 0 <= v k) ->
  (forall k, In k C -> 0 <= sign * (v k - A (only C v) k)) -> In k0 C -> 0 < sign * (v k0 - A (only C v) k0) ->
  Margin sign.
Proof.
  intros Conn V0 Weak I0 Strict. set (slack := fun v k => sign * (v k - A v k)).
  set (good := fun v => (forall k, 0 <= v k) /\ (forall k, ~ In k C -> v k = 0) /\ forall k, In k C -> 0 <= slack v k).
  assert (good (only C v)) as G0.
  { repeat split; intros k; [apply only_nonneg; auto | unfold only; now destruct (set_spec C k) |].
    intros I. unfold slack. rewrite only_in; auto. }
  assert (forall k, In k C -> exists u, good u /\ 0 < slack u k) as Each.
  { intros k I. apply (connected_backwards edges C (fun k => exists u, good u /\ 0 < slack u k) Conn) with k0; auto.
    2: { exists (only C v). unfold slack. rewrite only_in; auto. }
    clear k I. intros k j Ik Ij E (u & (U0 & Out & Sl) & St). exists (only C (A u)).
    assert (forall i, In i C -> slack (only C (A u)) i = A (only C (slack u)) i) as Eq.
    { intros i I. replace (only C (slack u)) with (fun j => sign * u j + - sign * only C (A u) j).
      - unfold slack. rewrite (linear _ _ HA), only_in by auto. lra.
      - extensionality b. unfold only, slack. destruct (set_spec C b); [|rewrite Out by auto]; lra. }
    repeat split.
    - intros i. apply only_nonneg. intros _. apply (keeps_sign _ _ HA); auto.
    - intros i. unfold only. now destruct (set_spec C i).
    - intros i I. rewrite Eq by auto. apply (keeps_sign _ _ HA). auto using only_nonneg.
    - rewrite Eq by auto. apply (keeps_positive _ _ HA _ _ j); auto using only_nonneg. now rewrite only_in. }
  enough (forall l, incl l C -> exists u, good u /\ forall k, In k l -> 1 <= slack u k) as H.
  { destruct (H C (incl_refl _)) as (u & (? & ? & _) & ?). exists u. auto. }
  induction l as [|k l IH]; [now exists (only C v)|]. intros [Ik Il]%incl_cons_inv.
  destruct (IH Il) as (u & (U0 & UO & US) & U1), (Each k Ik) as (w & (W0 & WO & WS) & W1).
  pose proof (Rinv_0_lt_compat _ W1) as P. pose proof (Rinv_l (slack w k) ltac:(lra)). set (c := / slack w k) in *.
  exists (fun j => 1 * u j + c * w j).
  assert (forall i, slack (fun j => 1 * u j + c * w j) i = slack u i + c * slack w i) as Eq.
  { intros i. unfold slack. rewrite (linear _ _ HA). lra. }
  repeat split; intros i; rewrite ?Eq.
  - specialize (U0 i). specialize (W0 i). nra.
  - intros. rewrite UO, WO by auto. lra.
  - intros I. specialize (US i I). specialize (WS i I). nra.
  - intros [<-|I]; [specialize (US k Ik); lra|]. specialize (U1 i I). specialize (WS i (Il i I)). nra.
Qed.

Lemma margin_excludes y : Margin 1 -> (forall k, In k C -> y k <= A (only C y) k) -> forall k, In k C -> y k <= 0.
Proof.
  intros (v & V0 & Out & Sl) H.
  destruct (largest_ratio C (fun _ => True) y v) as (r & R0 & Le & At).
  { intros k ?%Sl _. lapply (keeps_sign _ _ HA v k); auto. lra. }
  assert (r = 0) as ->; [|intros k I; specialize (Le k I Logic.I); lra].
  destruct At as [|(k & I & _ & E)]; auto. specialize (H k I). specialize (Sl k I).
  lapply (matrix_scale r (only C y) v k); [nra|]. intros j _. unfold only.
  destruct (set_spec C j); auto. rewrite Out by auto. lra.
Qed.

Lemma margin_bounds (u : nat -> K -> R) (source : K -> R) : Margin 1 -> (forall k, u O k <= 0) ->
  (forall t k, In k C -> u (S t) k <= source k + A (u t) k) ->
  (forall k j, In k C -> In j (edges k) -> In j C \/ Bounded (fun t => u t j)) ->
  forall k, In k C -> Bounded (fun t => u t k).
Proof.
  intros (v & V0 & Out & Sl) Start Step Below.
  destruct (bounded_together (flat_map edges C) (fun j t => u t j - only C (u t) j)) as (b & B0 & B).
  { intros j (k & I & E)%in_flat_map. unfold only. destruct (set_spec C j); [exists 0; intros; lra|].
    destruct (Below k j I E) as [|[b B]]; [easy|]. exists b. intros t. specialize (B t). lra. }
  destruct (bounded_together C (fun k _ => source k + b * A (fun _ => 1) k)) as (c & C0 & Large).
  { intros k _. eexists. intros. apply Rle_refl. }
  intros k I. exists (c * v k). intros t. revert k I. induction t; intros k I.
  - specialize (Start k). specialize (V0 k). nra.
  - specialize (Step t k I). specialize (Large k O I). specialize (Sl k I).
    lapply (matrix_le c v b (fun _ => 1) 1 (u t) k); [nra|]. intros j E.
    lapply (B j t); [|apply in_flat_map; eauto]. unfold only.
    destruct (set_spec C j) as [J|J]; [specialize (IHt j J) | rewrite Out by auto]; lra.
Qed.
End Class.
End Operators.
