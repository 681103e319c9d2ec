(** * If the depth of the runs has a finite mean on an event, so has their cost *)
From ExactPSJS Require Export Equations.

Definition partial (u : nat -> R) n := sum (seq 0 n) u.
Lemma partial_last u n : partial u (S n) = partial u n + u n.
Proof. unfold partial. rewrite seq_S, sum_app. simpl. lra. Qed.
Lemma partial_first u n : partial u (S n) = u O + partial (fun t => u (S t)) n.
Proof. unfold partial. simpl. now rewrite <- seq_shift, sum_map. Qed.
Lemma partial_grows u : (forall t, 0 <= u t) -> Un_growing (partial u).
Proof. intros H t. rewrite partial_last. specialize (H t). lra. Qed.
(** A falling sequence has a finite sum if every [p]-th term has. *)
Lemma partial_sparse u p : (forall s t, (s <= t)%nat -> 0 <= u t <= u s) ->
  Bounded (partial (fun i => u (i * S p)%nat)) -> Bounded (partial u).
Proof.
  intros Falls [b B]. exists (INR (S p) * b).
  assert (forall n j, partial u (j + n) <= partial u n + INR j * u n) as Run.
  { induction j; [simpl; lra|]. cbn [Nat.add]. rewrite partial_last, S_INR. lapply (Falls n (j + n)%nat); [lra | lia]. }
  assert (forall n, partial u (n * S p) <= INR (S p) * partial (fun i => u (i * S p)%nat) n) as Blocks.
  { induction n; [unfold partial; simpl; lra|]. rewrite partial_last. specialize (Run (n * S p)%nat (S p)). cbn [Nat.mul]. lra. }
  intros n. specialize (Blocks n). specialize (B n). pose proof (pos_INR (S p)).
  lapply (growing_le _ n (n * S p) (partial_grows u (fun t => proj1 (Falls t t (le_n t))))); nra || nia.
Qed.

Section Tails.
Context {G : graph} {WF : wellformed}.
Notation J := (jacobian mu).

(** The chance of the event [k] with a run deeper than [t]. *)
Definition deeper t k := mu k - iterate t k.
Definition Shallow k := Bounded (partial (fun t => deeper t k)).
Definition tail t k := limit (partial (fun t => deeper t k)) - partial (fun t => deeper t k) t.

Lemma deeper_falls k s t : (s <= t)%nat -> 0 <= deeper t k <= deeper s k.
Proof. intros L%(growing_le _ _ _ (iterate_grows k)). pose proof (iterate_le_mu t k). unfold deeper. lra. Qed.
Lemma deeper_nonneg t k : 0 <= deeper t k. Proof. now apply (deeper_falls k t t). Qed.
Lemma deeper_step t k :
  J (deeper t) k = deeper (S t) k + sum (terms k) (fun u => along (deeper t) (fst u) * deeper t (snd u)).
Proof.
  unfold deeper at 2. replace (mu k) with (equation mu k) by now rewrite mu_fixed. unfold jacobian. simpl. unfold equation.
  match goal with |- ?a = _ + ?b - (_ + ?c) + ?d => enough (a + c = b + d) by lra end.
  termwise. intros [[] ?] _; unfold deeper; simpl; lra.
Qed.
(** The quadratic part, when the first factor is at most [c] times [mu]. *)
Lemma quadratic_part c d t k : (forall j, In j (uses k) -> 0 <= d j <= c * mu j) -> 0 <= c ->
  sum (terms k) (fun u => along d (fst u) * deeper t (snd u)) <= c * J (deeper t) k.
Proof.
  intros H C. unfold jacobian. termwise. intros u U. destruct (term_factors _ _ _ U H).
  pose proof (deeper_nonneg t (snd u)). destruct (fst u) as [p|i]; simpl; [assert (0 <= p * deeper t (snd u)) by nra; nra|].
  assert (0 <= deeper t i * mu (snd u)) by auto using Rmult_le_pos, deeper_nonneg, mu_nonneg. nra.
Qed.
Lemma deeper_half t k : J (deeper t) k <= 2 * deeper (S t) k.
Proof.
  pose proof (deeper_step t k).
  enough (2 * sum (terms k) (fun u => along (deeper t) (fst u) * deeper t (snd u)) <= J (deeper t) k) by lra.
  unfold jacobian. termwise. intros u U. destruct (term_factors _ _ _ U (fun j _ => iterate_le_mu t j)).
  unfold deeper. destruct (fst u); simpl; nra.
Qed.
Lemma shallow_uses k j : In j (uses k) -> Shallow k -> Shallow j.
Proof.
  intros (c & C0 & C)%(matrix_entry slope_matrix) [b B]. exists (2 * b / c). intros n.
  apply Rmult_le_reg_l with c; auto. replace (c * (2 * b / c)) with (2 * b) by (field; lra).
  specialize (B (S n)). rewrite partial_first in B. pose proof (deeper_nonneg 0 k).
  enough (c * partial (fun t => deeper t j) n <= 2 * partial (fun t => deeper (S t) k) n) by lra.
  unfold partial. termwise. intros t _. specialize (C _ (deeper_nonneg t)). pose proof (deeper_half t k). lra.
Qed.
Lemma tail_facts k : Shallow k -> Un_cv (fun t => tail t k) 0 /\ forall t, 0 <= tail t k.
Proof.
  intros S. pose proof (partial_grows _ (fun t => deeper_nonneg t k)) as Grows. pose proof (limit_cv _ Grows S) as C.
  unfold tail. split; [|intros t; pose proof (growing_ineq _ _ Grows C t); lra].
  rewrite <- (Rminus_diag_eq _ _ (eq_refl (limit (partial (fun t => deeper t k))))). apply CV_minus; auto using cv_constant.
Qed.
Lemma tail_step t k : tail t k = deeper t k + tail (S t) k.
Proof. unfold tail. rewrite partial_last. lra. Qed.

Definition Absorbs t v := forall k, Shallow k -> 0 <= v k /\ deeper t k + J v k <= v k.

(** Once the tails are small against [mu], the quadratic part takes at most half of their first term. *)
Lemma late_tails_absorb : exists T v, Absorbs T v.
Proof.
  destruct (eventually_all (flat_map uses unknowns) (fun t j => Shallow j -> tail t j <= / 4 * mu j)) as [T Small].
  { intros j (k & _ & [V%mu_positive _]%uses_successor)%in_flat_map. destruct (classic (Shallow j)) as [S|]; [|now exists O].
    destruct (proj1 (tail_facts j S) (/ 4 * mu j)) as [T Near]; [lra|]. exists T. intros t ?%Near%Rabs_def2. lra. }
  exists T, (fun k => 2 * tail T k + 0 * tail T k). intros k Sk. destruct (tail_facts k Sk) as [_ Tk]. split; [specialize (Tk T); lra|].
  rewrite (linear _ _ slope_matrix). pose proof (fun j I => tail_facts j (shallow_uses k j I Sk)) as Tj.
  set (taken := fun n j => tail T j - tail (n + T) j).
  assert (forall n, J (tail T) k - J (tail (n + T)) k <= tail (S T) k - tail (S (n + T)) k +
            sum (terms k) (fun u => along (taken n) (fst u) * deeper T (snd u))) as Sums.
  { induction n; cbn [Nat.add].
    - rewrite sum_zero; [lra|]. intros [[] ?] _; unfold taken; simpl; lra.
    - assert (J (tail (n + T)) k = 1 * J (deeper (n + T)) k + 1 * J (tail (S (n + T))) k) as E.
      { rewrite <- (linear _ _ slope_matrix). f_equal. extensionality j. rewrite (tail_step (n + T)). lra. }
      rewrite deeper_step in E. rewrite (tail_step (S (n + T))) in IHn.
      enough (sum (terms k) (fun u => along (taken n) (fst u) * deeper T (snd u)) +
              sum (terms k) (fun u => along (deeper (n + T)) (fst u) * deeper (n + T) (snd u)) <=
              sum (terms k) (fun u => along (taken (S n)) (fst u) * deeper T (snd u))) by lra.
      termwise. intros [[|i] j] _; simpl; [lra|]. unfold taken. simpl. rewrite (tail_step (n + T) i).
      pose proof (deeper_nonneg (n + T) i). lapply (deeper_falls j T (n + T)); [nra | lia]. }
  assert (forall j, In j (uses k) -> tail T j <= / 4 * mu j) as Quarter.
  { intros j I. apply Small; eauto using shallow_uses. apply in_flat_map. exists k. split; auto. apply in_unknowns.
    - apply uses_successor in I as [_ I]. destruct (listed (fst k)) as [|[K _]]; auto.
      unfold successors, children, branches in I. now rewrite K in I.
    - apply NNPP. intros [E _]%invalid_empty. unfold uses in I. now rewrite E in I. }
  assert (Un_cv (fun n => J (tail (n + T)) k) (J (fun _ => 0) k)) as Vanishes.
  { apply sum_cv. intros u U. destruct (term_factors _ _ _ U (fun j I => CV_shift' _ T _ (proj1 (Tj j I)))).
    apply CV_plus; apply CV_mult; auto using cv_constant. destruct (fst u); simpl; auto using cv_constant. }
  assert (J (tail T) k - tail (S T) k - / 2 * deeper T k <= J (fun _ => 0) k).
  { refine (Rle_cv_lim _ (cv_constant _) Vanishes). intros n. specialize (Sums n). specialize (Tk (S (n + T))).
    pose proof (deeper_half T k). pose proof (deeper_falls k T (S T) (le_S _ _ (le_n T))).
    lapply (quadratic_part (/ 4) (taken n) T k); [intros Q; lapply Q; lra|]. intros j I.
    specialize (Quarter j I). pose proof (proj2 (Tj j I) (n + T)%nat). unfold taken. split; [|lra]. unfold tail.
    lapply (growing_le _ T (n + T) (partial_grows _ (fun t => deeper_nonneg t j))); [lra | lia]. }
  lapply (matrix_nonpos slope_matrix (fun _ => 0) k); [rewrite (tail_step T k)|intros]; lra.
Qed.

Theorem shallow_summable k : Shallow k -> Summable k.
Proof.
  assert (exists v, Absorbs 0 v) as [v V].
  { destruct late_tails_absorb as [T H]. induction T; auto. apply IHT. destruct H as [v V].
    exists (fun k => 1 * deeper T k + 2 * v k). intros j []%V. rewrite (linear _ _ slope_matrix).
    pose proof (deeper_half T j). pose proof (deeper_nonneg T j). lra. }
  destruct cost_bounded as (top & T0 & Top). intros S. exists (top * v k + 0 * v k). intros t.
  apply (effort_upper Shallow (fun k => top * v k + 0 * v k)); auto. intros j Sj. destruct (V j Sj) as [? H]. rewrite (linear _ _ slope_matrix).
  unfold deeper in H. simpl in H. specialize (Top (fst j)). pose proof (mu_nonneg j). repeat split; eauto using shallow_uses; nra.
Qed.
End Tails.
