(** * The least solution [mu] of the equations, and the cost [zeta] that goes with each unknown *)
From ExactPSJS Require Export Graph.

Definition at_point (x : unknown -> R) w := match w with Known p => Q2R p | Unknown k => x k end.
Definition along (v : unknown -> R) w := match w with Known _ => 0 | Unknown k => v k end.

Section Equations.
Context {G : graph} {WF : wellformed}.
Implicit Types (x y v : unknown -> R) (k j : unknown).

Definition equation x k := constant k + sum (terms k) (fun t => at_point x (fst t) * x (snd t)).
Definition jacobian x v k := sum (terms k) (fun t => along v (fst t) * x (snd t) + at_point x (fst t) * v (snd t)).
(** The chance of the runs of depth at most [t], and the cost on them. *)
Fixpoint iterate t : unknown -> R := match t with O => fun _ => 0 | S t => equation (iterate t) end.
Fixpoint effort t : unknown -> R :=
  match t with O => fun _ => 0 | S t => fun k => cost (fst k) * iterate (S t) k + jacobian (iterate t) (effort t) k end.
Definition mu k := limit (fun t => iterate t k).
Definition Summable k := Bounded (fun t => effort t k).
Definition zeta k := limit (fun t => effort t k).

Lemma cost_nonneg n : 0 <= cost n.
Proof. unfold cost. destruct kind_of; reals; extremes. Qed.
Lemma cost_bounded : exists top, 0 <= top /\ forall n, cost n <= top.
Proof.
  assert (0 <= sum nodes (fun n => cost n)) by auto using sum_nonneg, cost_nonneg. eexists. split; [eassumption|]. intros n.
  destruct (listed_or_leaf n) as [|[_ ->]]; [apply (sum_member _ (fun n => cost n)); auto using cost_nonneg | now reals].
Qed.
Lemma constant_nonneg k : 0 <= constant k.
Proof. unfold constant. destruct member; reals; lra. Qed.

(** What is known of all that [k] uses, and of the probabilities of rules, is known of both factors of a term. *)
Lemma term_factors k t (P : unknown -> Prop) : In t (terms k) -> (forall j, In j (uses k) -> P j) ->
  P (snd t) /\ match fst t with Known p => 0 < p | Unknown i => P i end.
Proof.
  intros T H. assert (forall j, In j (factors t) -> P j) as F by (intros; apply H, in_flat_map; eauto).
  destruct k, t as [w []]. apply in_terms in T as (_ & B%branch_factor & _). destruct w; simpl in *; auto.
Qed.
Ltac factors T H := destruct (term_factors _ _ _ T H); match type of T with In ?t _ => destruct (fst t) end; simpl in *.

Lemma equation_mono x y k : (forall j, In j (uses k) -> 0 <= x j <= y j) -> 0 <= equation x k <= equation y k.
Proof.
  intros H. unfold equation. pose proof (constant_nonneg k).
  split; [apply Rplus_le_le_0_compat | apply Rplus_le_compat_l]; auto; termwise; intros t T; factors T H; nra.
Qed.
Lemma jacobian_mono x y u v k : (forall j, In j (uses k) -> 0 <= x j <= y j /\ 0 <= u j <= v j) ->
  0 <= jacobian x u k <= jacobian y v k.
Proof. intros H. unfold jacobian. split; termwise; intros t T; factors T H; nra. Qed.

Lemma iterate_step t k : 0 <= iterate t k <= iterate (S t) k.
Proof.
  revert k. induction t; intros k; [|apply equation_mono; intros; apply IHt].
  split; [simpl; lra|]. apply (equation_mono _ (fun _ => 0)). simpl. intros; lra.
Qed.
Lemma effort_step t k : 0 <= effort t k <= effort (S t) k.
Proof.
  revert k. induction t; intros k; pose proof (cost_nonneg (fst k)).
  - pose proof (iterate_step 1 k). lapply (jacobian_mono (iterate 0) (iterate 0) (effort 0) (effort 0) k); simpl in *; intros; nra.
  - pose proof (iterate_step (S t) k).
    lapply (jacobian_mono (iterate t) (iterate (S t)) (effort t) (effort (S t)) k); auto using iterate_step.
    cbn [effort]. nra.
Qed.
Lemma iterate_grows k : Un_growing (fun t => iterate t k).
Proof. intros t. apply iterate_step. Qed.
Lemma effort_grows k : Un_growing (fun t => effort t k).
Proof. intros t. apply effort_step. Qed.
Lemma invalid_zero t k : ~ valid k -> iterate t k = 0 /\ effort t k = 0.
Proof.
  intros [T C]%invalid_empty. destruct t; simpl; auto. unfold equation, jacobian. rewrite T, C. simpl. reals. lra.
Qed.

(** ** Sums over the exits of a node *)
Definition weigh x n (F : exit -> R) := sum (exits n) (fun e => x (n, e) * F e).
Definition mass x n := weigh x n (fun _ => 1).

Lemma regroup n (a : factor -> R) x F :
  sum (exits n) (fun e => sum (terms (n, e)) (fun t => a (fst t) * x (snd t)) * F e) =
  sum (branches n) (fun b => a (fst b) * weigh x (snd b) F).
Proof.
  transitivity (sum (exits n) (fun e => sum (branches n) (fun b =>
    if member e (exits (snd b)) then a (fst b) * (x (snd b, e) * F e) else 0))).
  - termwise. intros e _. unfold terms. rewrite sum_map, sum_filter. termwise. intros. simpl. destruct member; lra.
  - rewrite sum_swap. termwise. intros b B. unfold weigh. rewrite sum_scale.
    apply sum_subset; auto using exits_distinct, exits_closed. intros; apply in_member.
Qed.
Lemma weigh_equation x n F :
  weigh (equation x) n F = sum (results n) F + sum (branches n) (fun b => at_point x (fst b) * weigh x (snd b) F).
Proof.
  rewrite <- regroup, <- (sum_subset (results n) (exits n) F (fun e => member e (results n)));
    auto using exits_distinct; try (intros; apply in_member).
  - unfold weigh, equation, constant. termwise. intros. simpl. destruct member; reals; lra.
  - unfold results. destruct kind_of; repeat constructor. easy.
  - pose proof (kind_facts n). unfold results. destruct kind_of; try easy. now intros ? [<-|[]].
Qed.
Lemma weigh_jacobian x v n F : weigh (jacobian x v) n F =
  sum (branches n) (fun b => along v (fst b) * weigh x (snd b) F + at_point x (fst b) * weigh v (snd b) F).
Proof. rewrite <- sum_plus, <- !regroup. unfold weigh, jacobian. termwise. intros. rewrite <- sum_plus. lra. Qed.
Lemma weigh_effort t n F : weigh (effort (S t)) n F =
  cost n * weigh (iterate (S t)) n F + weigh (jacobian (iterate t) (effort t)) n F.
Proof. unfold weigh. termwise. intros. simpl. lra. Qed.
Lemma weigh_mono x y n F : (forall e, In e (exits n) -> x (n, e) <= y (n, e) /\ 0 <= F e) -> weigh x n F <= weigh y n F.
Proof. intros H. unfold weigh. termwise. intros e ?%H. nra. Qed.
Lemma mass_sum x n : mass x n = sum (exits n) (fun e => x (n, e)).
Proof. unfold mass, weigh. termwise. intros; lra. Qed.
Lemma mass_nonneg x n : (forall k, 0 <= x k) -> 0 <= mass x n.
Proof. intros. rewrite mass_sum. termwise. auto. Qed.
Lemma mass_member x k : (forall k, 0 <= x k) -> valid k -> x k <= mass x (fst k).
Proof. destruct k as [n e]. intros. rewrite mass_sum. apply (sum_member _ (fun e => x (n, e))); auto. Qed.
Lemma weight_nonneg x n b : (forall k, 0 <= x k) -> In b (branches n) -> 0 <= at_point x (fst b).
Proof. destruct b as [[] m]; intros X B%branch_factor; simpl; auto; lra. Qed.

(** A node has ended, or takes a branch, or waits for ever for its child. *)
Lemma total_weight x n : sum (results n) (fun _ => 1) + sum (branches n) (fun b => at_point x (fst b)) +
  sum (children n) (fun c => 1 - mass x c) = 1.
Proof.
  pose proof (kind_facts n). unfold results, branches, children.
  destruct kind_of; rewrite ?sum_map; simpl; rewrite ?mass_sum; lra.
Qed.

(** [offspring mu] is the mean matrix, and [gap mu n] the chance that [n] never ends. *)
Definition offspring x (v : node -> R) n := sum (children n) v + sum (branches n) (fun b => at_point x (fst b) * v (snd b)).
Definition gap x n := 1 - mass x n.
Lemma gap_equation x n : gap (equation x) n = offspring x (gap x) n.
Proof.
  unfold gap, offspring. unfold mass at 1. rewrite weigh_equation. pose proof (total_weight x n).
  enough (sum (branches n) (fun b => at_point x (fst b) * (1 - mass x (snd b))) +
          sum (branches n) (fun b => at_point x (fst b) * weigh x (snd b) (fun _ => 1)) =
          sum (branches n) (fun b => at_point x (fst b))) by lra.
  termwise. unfold mass. intros; lra.
Qed.
Lemma iterate_nonneg t k : 0 <= iterate t k. Proof. apply iterate_step. Qed.
Lemma effort_nonneg t k : 0 <= effort t k. Proof. apply effort_step. Qed.
Lemma gap_start n : gap (iterate 0) n = 1.
Proof. unfold gap. rewrite mass_sum, sum_zero; auto. lra. Qed.
Lemma gap_iterate t n : 0 <= gap (iterate t) n.
Proof.
  revert n. induction t; intros n; [rewrite gap_start; lra|]. simpl. rewrite gap_equation.
  apply Rplus_le_le_0_compat; termwise; auto. intros. apply Rmult_le_pos; eauto using weight_nonneg, iterate_nonneg.
Qed.
Lemma iterate_le_1 t k : iterate t k <= 1.
Proof.
  destruct (classic (valid k)) as [V|[-> _]%(invalid_zero t)]; [|lra].
  pose proof (mass_member _ k (iterate_nonneg t) V). pose proof (gap_iterate t (fst k)). unfold gap in *. lra.
Qed.

(** ** The limits *)
Lemma mu_cv k : Un_cv (fun t => iterate t k) (mu k).
Proof. apply limit_cv; [apply iterate_grows | exists 1; auto using iterate_le_1]. Qed.
Lemma iterate_le_mu t k : 0 <= iterate t k <= mu k.
Proof. split; [apply iterate_nonneg | apply (growing_ineq _ _ (iterate_grows k) (mu_cv k))]. Qed.
Lemma mu_nonneg k : 0 <= mu k. Proof. apply (iterate_le_mu 0). Qed.
Lemma mu_least k b : (forall t, iterate t k <= b) -> mu k <= b. Proof. apply cv_le, mu_cv. Qed.
Lemma weight_cv w : Un_cv (fun t => at_point (iterate t) w) (at_point mu w).
Proof. destruct w; simpl; [apply cv_constant | apply mu_cv]. Qed.
Lemma mu_fixed : equation mu = mu.
Proof.
  extensionality k. symmetry. apply (cv_shift _ _ _ (mu_cv k)), CV_plus; [apply cv_constant|].
  apply sum_cv. intros. apply CV_mult; auto using weight_cv, mu_cv.
Qed.
Lemma weigh_cv (u : nat -> unknown -> R) x n F : (forall e, In e (exits n) -> Un_cv (fun t => u t (n, e)) (x (n, e))) ->
  Un_cv (fun t => weigh (u t) n F) (weigh x n F).
Proof. intros H. apply sum_cv. intros. apply CV_mult; auto using cv_constant. Qed.
Lemma gap_least n b : (forall t, b <= gap (iterate t) n) -> b <= gap mu n.
Proof.
  unfold gap. intros H. enough (mass mu n <= 1 - b) by lra.
  eapply cv_le; [apply weigh_cv; intros; apply mu_cv|]. intros t. specialize (H t). unfold mass in H. simpl. lra.
Qed.
Lemma gap_nonneg n : 0 <= gap mu n. Proof. apply gap_least. auto using gap_iterate. Qed.

Lemma mu_positive k : valid k -> 0 < mu k.
Proof.
  assert (forall k, member (snd k) (results (fst k)) = true -> 0 < mu k) as Ends.
  { intros j E. rewrite <- mu_fixed. unfold equation, constant. rewrite E. reals. apply Rplus_lt_le_0_compat; [lra|].
    termwise. intros t T. factors T (fun i (_ : In i (uses j)) => mu_nonneg i); nra. }
  intros V. destruct (listed (fst k)) as [L|[K E]].
  2: { apply Ends, in_member. unfold results, valid in *. now rewrite K, <- E. }
  apply (settle_sound _ _ (fun k => 0 < mu k) _ _ (proj1 (proj2 graph_checks))); [easy | | auto using in_unknowns].
  intros s j Good _ [E|(t & T & F)%existsb_exists]%orb_prop ? [<-|[]]; auto. split_checks.
  rewrite <- mu_fixed. apply Rplus_le_lt_0_compat; [apply constant_nonneg|].
  pose proof (fun i (_ : In i (uses j)) => mu_nonneg i) as N.
  eapply Rlt_le_trans; [|apply sum_member with (2 := T); intros u U; factors U N; nra].
  destruct (term_factors _ _ _ T N) as [_ P]. unfold factors in F. cbv beta.
  destruct (fst t); apply Rmult_lt_0_compat; simpl in *; auto.
Qed.
Lemma weight_positive n b : In b (branches n) -> 0 < at_point mu (fst b).
Proof. destruct b as [[] m]; intros B%branch_factor; simpl; auto. now apply mu_positive. Qed.

Lemma jacobian_matrix x : (forall k, valid k -> 0 < x k) -> Matrix uses (jacobian x).
Proof.
  intros X. assert (forall v k, (forall j, In j (uses k) -> 0 <= v j) -> forall j, In j (uses k) -> 0 <= v j /\ 0 < x j) as Both.
  { intros v k H j J. split; auto. apply X, (uses_successor _ _ J). }
  split; unfold jacobian.
  - intros. termwise. intros [[] ?] _; simpl; lra.
  - intros v k H. termwise. intros t T. factors T (Both _ _ H); nra.
  - intros v k j H (t & T & J)%in_flat_map P.
    eapply Rlt_le_trans; [|apply sum_member with (2 := T); intros u U; factors U (Both _ _ H); nra].
    destruct (term_factors _ _ _ T (Both _ _ H)). destruct t as [[] ?]; simpl in *; intuition (subst; nra).
Qed.
Definition slope_matrix := jacobian_matrix mu mu_positive.

Lemma summable_uses k j : In j (uses k) -> Summable k -> Summable j.
Proof.
  intros J [b B].
  assert (exists T, forall t, (T <= t)%nat -> forall i, In i (uses k) -> 0 < iterate t i) as [T Late].
  { apply eventually_all. intros i [V _]%uses_successor. destruct (mu_cv i (mu i) (mu_positive i V)) as [T Near].
    exists T. intros t ?%Near%Rabs_def2. lra. }
  apply in_flat_map in J as (t & I & J).
  assert (exists c, 0 < c /\ forall v, (forall i, 0 <= v i) -> c * v j <= jacobian (iterate T) v k) as (c & C0 & C).
  { pose proof (term_factors _ _ _ I (Late T (le_n T))) as [P1 P2].
    assert (forall v, (forall i, 0 <= v i) -> along v (fst t) * iterate T (snd t) + at_point (iterate T) (fst t) * v (snd t)
              <= jacobian (iterate T) v k) as One.
    { intros v V. unfold jacobian. apply sum_member with (2 := I) (f := fun t => _ + _ * v (snd t)).
      intros u U. factors U (fun i (_ : In i (uses k)) => conj (V i) (iterate_nonneg T i)); nra. }
    destruct t as [[p|i] i']; simpl in *; repeat destruct J as [<-|J]; try easy;
      [exists p | exists (iterate T i) | exists (iterate T i')]; split; auto; intros v V;
      specialize (One v V); pose proof (V i'); try pose proof (V i); nra. }
  exists (b / c). intros s. apply Rmult_le_reg_l with c; auto. replace (c * (b / c)) with b by (field; lra).
  specialize (B (S (T + s))). specialize (C _ (effort_nonneg s)). cbn [effort] in B.
  pose proof (cost_nonneg (fst k)). pose proof (iterate_nonneg (S (T + s)) k).
  lapply (jacobian_mono (iterate T) (iterate (T + s)) (effort s) (effort (T + s)) k); [nra|]. intros i _.
  repeat split; auto using iterate_nonneg, effort_nonneg;
    [apply (growing_le _ _ _ (iterate_grows i)) | apply (growing_le _ _ _ (effort_grows i))]; lia.
Qed.
Lemma zeta_cv k : Summable k -> Un_cv (fun t => effort t k) (zeta k).
Proof. apply limit_cv, effort_grows. Qed.
Lemma effort_le_zeta t k : Summable k -> effort t k <= zeta k.
Proof. intros S. apply (growing_ineq _ _ (effort_grows k) (zeta_cv k S)). Qed.
Lemma zeta_nonneg k : Summable k -> 0 <= zeta k. Proof. apply (effort_le_zeta 0). Qed.
Lemma zeta_fixed k : Summable k -> zeta k = cost (fst k) * mu k + jacobian mu zeta k.
Proof.
  intros S. apply (cv_shift _ _ _ (zeta_cv k S)), CV_plus.
  - apply CV_mult; [apply cv_constant|]. intros e E. destruct (mu_cv k e E) as [n H]. exists n. intros. apply H. lia.
  - apply sum_cv. intros t T. destruct (term_factors _ _ _ T (fun j J => zeta_cv j (summable_uses k j J S))).
    apply CV_plus; apply CV_mult; auto using weight_cv, mu_cv. destruct (fst t); auto. apply (cv_constant 0).
Qed.
Lemma effort_below t k : effort (S t) k <= cost (fst k) * mu k + jacobian mu (effort t) k.
Proof.
  cbn [effort]. pose proof (cost_nonneg (fst k)). pose proof (iterate_le_mu (S t) k).
  lapply (jacobian_mono (iterate t) mu (effort t) (effort t) k); [nra|].
  intros j _. pose proof (effort_nonneg t j). split; [apply iterate_le_mu | lra].
Qed.

(** ** Bounds on [zeta] *)
Lemma effort_upper (S : unknown -> Prop) z :
  (forall k, S k -> 0 <= z k /\ cost (fst k) * mu k + jacobian mu z k <= z k /\ forall j, In j (uses k) -> S j) ->
  forall t k, S k -> effort t k <= z k.
Proof.
  intros H. induction t; intros k (? & ? & ?)%H; auto. pose proof (effort_below t k).
  lapply (matrix_mono slope_matrix (effort t) z k); [lra | auto].
Qed.
(** Some run with the event [k] pays something. *)
Definition Paying_on k := Summable k -> 0 < zeta k.
Lemma paying_on_up k : valid k -> 0 < cost (fst k) \/ (exists j, In j (uses k) /\ Paying_on j) -> Paying_on k.
Proof.
  intros V%mu_positive H S. rewrite (zeta_fixed k S). pose proof (cost_nonneg (fst k)).
  assert (forall j, In j (uses k) -> 0 <= zeta j) as Z by eauto using zeta_nonneg, summable_uses. destruct H as [|(j & J & P)].
  - pose proof (keeps_sign _ _ slope_matrix zeta k Z). nra.
  - pose proof (keeps_positive _ _ slope_matrix zeta k j Z J (P (summable_uses k j J S))). nra.
Qed.
Lemma nothing_subinvariant y : (forall k, Summable k -> y k <= jacobian mu y k /\ (0 < y k -> Paying_on k)) ->
  forall k, Summable k -> y k <= 0.
Proof.
  intros H. apply (least_excludes slope_matrix Summable unknowns zeta).
  - intros k S. destruct (H k S) as [? P]. repeat split; auto using zeta_nonneg; [intros; now apply P|].
    destruct (classic (valid k)) as [V|[E _]%invalid_empty]; [|right; unfold uses; now rewrite E].
    destruct (listed_or_leaf (fst k)) as [|[E _]]; auto using in_unknowns. right.
    pose proof (uses_successor k) as U. rewrite E in U. destruct (uses k) as [|j]; auto. now destruct (U j (in_eq _ _)).
  - intros z Z k S. apply (cv_le _ _ _ (zeta_cv k S)). intros t. apply (effort_upper Summable); auto.
    intros j Sj. destruct (Z j Sj). pose proof (zeta_fixed j Sj). repeat split; eauto using summable_uses. lra.
Qed.
End Equations.
