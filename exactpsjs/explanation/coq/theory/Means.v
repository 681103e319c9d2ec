(** * The mean matrix: which nodes terminate almost surely, and which have a finite cost *)
From ExactPSJS Require Export Equations.

Section Means.
Context {G : graph} {WF : wellformed}.
Notation M := (offspring mu).

Lemma mean_matrix : Matrix successors M.
Proof.
  assert (forall v n, (forall m, In m (successors n) -> 0 <= v m) -> (forall c, In c (children n) -> 0 <= v c) /\
            forall b, In b (branches n) -> 0 <= at_point mu (fst b) * v (snd b)) as Parts.
  { intros v n H. split; auto using child_successor. intros.
    apply Rmult_le_pos; eauto using weight_nonneg, mu_nonneg, branch_successor. }
  split; unfold offspring.
  - intros. rewrite !Rmult_plus_distr_l. transitivity (a * sum (children k) u + b * sum (children k) v +
      (a * sum (branches k) (fun b => at_point mu (fst b) * u (snd b)) +
       b * sum (branches k) (fun b => at_point mu (fst b) * v (snd b)))); [f_equal; termwise; intros|]; lra.
  - intros v n [C%sum_nonneg B%sum_nonneg]%Parts. lra.
  - intros v n m [C B]%Parts I P. pose proof (sum_nonneg _ _ C). pose proof (sum_nonneg _ _ B).
    apply in_app_or in I as [I|(b & <- & I)%in_map_iff].
    + pose proof (sum_member _ _ _ C I). lra.
    + pose proof (sum_member _ _ _ B I). apply weight_positive in I. nra.
Qed.

Definition Sure n := gap mu n <= 0.
Definition spent t := mass (effort t).
Definition Finite n := Sure n /\ Bounded (fun t => spent t n).

Lemma gap_fixed n : gap mu n = M (gap mu) n.
Proof. now rewrite <- gap_equation, mu_fixed. Qed.
Lemma sure_mass n : Sure n -> mass mu n = 1.
Proof. pose proof (gap_nonneg n). unfold Sure, gap in *. lra. Qed.
Lemma sure_up n : (forall m, In m (successors n) -> Sure m) -> Sure n.
Proof. unfold Sure. rewrite gap_fixed. apply (matrix_nonpos mean_matrix). Qed.
Lemma sure_down n m : In m (successors n) -> Sure n -> Sure m.
Proof.
  unfold Sure. rewrite (gap_fixed n). intros I S. apply Rnot_lt_le. intros P.
  apply (keeps_positive _ _ mean_matrix _ n) in P; auto using gap_nonneg. lra.
Qed.
Lemma sure_everywhere n : Sure root -> Sure n.
Proof.
  intros S. destruct (listed n) as [L|[K _]]; [apply from_root; eauto using sure_down|].
  apply sure_up. unfold successors, children, branches. now rewrite K.
Qed.
Lemma sure_class C n m : Connected successors C -> In n C -> In m C -> Sure n -> Sure m.
Proof. intros H. apply H. eauto using sure_down. Qed.

(** The columns of the Jacobian that belong to one node add up to the same column of the mean matrix. *)
Lemma mass_jacobian v n : Sure n -> mass (jacobian mu v) n = M (mass v) n.
Proof.
  intros S. unfold mass at 1, offspring. rewrite weigh_jacobian, <- sum_plus. f_equal.
  transitivity (sum (branches n) (fun b => along v (fst b))).
  - termwise. intros b B%branch_successor. fold (mass mu (snd b)). rewrite sure_mass; [lra | eauto using sure_down].
  - unfold branches, children. destruct kind_of; rewrite ?sum_map; simpl; rewrite ?mass_sum; auto using sum_zero. lra.
Qed.
Lemma spent_start n : spent 0 n = 0.
Proof. unfold spent. rewrite mass_sum. now apply sum_zero. Qed.
Lemma mass_work v n : Sure n -> mass (fun k => cost (fst k) * mu k + jacobian mu v k) n = cost n + M (mass v) n.
Proof.
  intros S. rewrite <- mass_jacobian by auto. replace (Q2R (cost n)) with (cost n * mass mu n) by (rewrite sure_mass; auto; lra).
  rewrite !mass_sum. now termwise.
Qed.
Lemma spent_step t n : Sure n -> spent (S t) n <= cost n + M (spent t) n.
Proof. intros S. unfold spent. rewrite <- mass_work, !mass_sum by auto. termwise. intros. apply effort_below. Qed.

Lemma finite_summable k : Finite (fst k) -> Summable k.
Proof.
  intros [_ [b B]]. destruct (classic (valid k)) as [V|V].
  - exists b. intros t. specialize (B t). pose proof (mass_member _ k (effort_nonneg t) V). unfold spent in B. lra.
  - exists 0. intros t. destruct (invalid_zero t k V). lra.
Qed.
Lemma spent_le_zeta t n : (forall e, In e (exits n) -> Summable (n, e)) -> spent t n <= mass zeta n.
Proof. intros H. apply weigh_mono. intros. split; [auto using effort_le_zeta | lra]. Qed.
Lemma sure_exit n : Sure n -> exists e, In e (exits n).
Proof. intros S%sure_mass. rewrite mass_sum in S. destruct (exits n) as [|e]; simpl in *; [lra | eauto]. Qed.
Lemma finite_down n m : In m (successors n) -> Finite n -> Finite m.
Proof.
  intros I F. pose proof (sure_down n m I (proj1 F)) as S. split; auto.
  exists (mass zeta m). intros t. apply spent_le_zeta. intros e E.
  enough (exists e' t, In t (terms (n, e')) /\ In (m, e) (factors t)) as (e' & u & ? & ?).
  { apply (summable_uses (n, e')); [apply in_flat_map; eauto | now apply finite_summable]. }
  apply in_app_or in I as [I|([w ?] & <- & B)%in_map_iff].
  - assert (exists next, In (Unknown (m, e), next) (branches n)) as [next B].
    { unfold children, branches in *. destruct kind_of; try easy. destruct I as [<-|[]].
      eexists. apply in_map_iff. eauto. }
    destruct (sure_exit next) as [e' ?]; [apply (sure_down n), F; apply (branch_successor _ _ B)|].
    exists e', (Unknown (m, e), (next, e')). rewrite in_terms. simpl. auto.
  - eexists e, (w, (_, e)). rewrite in_terms. simpl. eauto.
Qed.
Lemma finite_up n : (forall m, In m (successors n) -> Finite m) -> Finite n.
Proof.
  intros H. assert (Sure n) as S by (apply sure_up, H). split; auto.
  destruct (bounded_together (successors n) (fun m t => spent t m)) as (b & _ & B); [apply H|].
  exists (Rmax 0 (cost n + M (fun _ => b) n)). intros [|t]; [rewrite spent_start; apply Rmax_l|].
  pose proof (spent_step t n S). lapply (matrix_mono mean_matrix (spent t) (fun _ => b) n); auto. extremes.
Qed.
Lemma finite_everywhere n : Finite root -> Finite n.
Proof.
  intros S. destruct (listed n) as [L|[K _]]; [apply from_root; eauto using finite_down|].
  apply finite_up. unfold successors, children, branches. now rewrite K.
Qed.
Lemma work_fixed n : Finite n -> 0 <= mass zeta n /\ mass zeta n = cost n + M (mass zeta) n.
Proof.
  intros F. rewrite <- mass_work, !mass_sum by apply F.
  split; termwise; intros e _; [apply zeta_nonneg | apply zeta_fixed]; now apply finite_summable.
Qed.
(** The node can reach one with a fee. *)
Definition Paying n := forall w, (forall m, 0 <= w m /\ w m = cost m + M w m) -> 0 < w n.
Lemma paying_up n : 0 < cost n \/ (exists m, In m (successors n) /\ Paying m) -> Paying n.
Proof.
  intros H w W. rewrite (proj2 (W n)). pose proof (cost_nonneg n). pose proof (fun m (_ : In m (successors n)) => proj1 (W m)) as N.
  destruct H as [|(m & I & P)]; [pose proof (keeps_sign _ _ mean_matrix w n N) | pose proof (keeps_positive _ _ mean_matrix w n m N I (P w W))]; lra.
Qed.
(** [u] tends to the least solution [w] of [w = cost + M w]. *)
Lemma paying_excludes (u : nat -> node -> R) w y : (forall n, 0 <= w n /\ w n = cost n + M w n) ->
  (forall n, u O n = 0 /\ Un_cv (fun t => u t n) (w n) /\ forall t, u (S t) n <= cost n + M (u t) n) ->
  (forall n, y n <= M y n /\ (0 < y n -> Paying n)) -> forall n, y n <= 0.
Proof.
  intros W U Y n. apply (least_excludes mean_matrix (fun _ => True) nodes w); auto; clear n.
  - intros n _. destruct (Y n) as [? P]. repeat split; [apply W | auto | intros; now apply P | pose proof (listed_or_leaf n); tauto].
  - intros z Z n _. apply (cv_le _ _ _ (proj1 (proj2 (U n)))). intros t. revert n.
    induction t; intros n; destruct (U n) as (? & _ & Step), (Z n I), (W n); [lra|].
    specialize (Step t). pose proof (matrix_mono mean_matrix _ _ n (fun m _ => IHt m)). lra.
Qed.
Lemma no_subinvariant_vector y : Finite root -> (forall n, y n <= M y n /\ (0 < y n -> Paying n)) -> forall n, y n <= 0.
Proof.
  intros F. apply (paying_excludes spent (mass zeta)); intros n; apply (finite_everywhere n) in F; [now apply work_fixed|].
  repeat split; [apply spent_start | | intros; apply spent_step, F]. apply weigh_cv. intros. now apply zeta_cv, finite_summable.
Qed.

(** ** The cost of all runs, ended or not, as far as depth [t] *)
Fixpoint accrued t : node -> R := match t with O => fun _ => 0 | S t => fun n => cost n + offspring (iterate t) (accrued t) n end.

Lemma offspring_mono x y u v n : (forall k, 0 <= x k <= y k) -> (forall m, 0 <= u m <= v m) -> 0 <= offspring x u n <= offspring y v n.
Proof.
  intros X U. assert (forall b, In b (branches n) -> 0 <= at_point x (fst b) <= at_point y (fst b)) as B.
  { intros b I. split; [apply (weight_nonneg _ n); auto; apply X | destruct (fst b); [apply Rle_refl | apply X]]. }
  split; [apply Rplus_le_le_0_compat | apply Rplus_le_compat]; termwise; intros b I; try apply U; apply B in I; specialize (U (snd b)); nra.
Qed.
Lemma accrued_step t n : 0 <= accrued t n <= accrued (S t) n.
Proof.
  revert n. induction t; intros n; pose proof (cost_nonneg n).
  - lapply (offspring_mono _ _ (accrued 0) (accrued 0) n (iterate_step 0)); simpl; intros; lra.
  - pose proof (offspring_mono _ _ _ _ n (iterate_step t) IHt). cbn [accrued] in *. lra.
Qed.
Lemma accrued_down n m : In m (successors n) -> Bounded (fun t => accrued t n) -> Bounded (fun t => accrued t m).
Proof.
  intros I [b B]. assert (forall t m, 0 <= accrued t m) as A by apply accrued_step.
  assert (forall t b, In b (branches n) -> 0 <= at_point (iterate t) (fst b) * accrued t (snd b)) as N
    by eauto using Rmult_le_pos, weight_nonneg, iterate_nonneg.
  assert (exists c T, 0 < c /\ forall t, (T <= t)%nat -> c * accrued t m <= offspring (iterate t) (accrued t) n) as (c & T & C0 & C).
  { unfold offspring. apply in_app_or in I as [I|(r & <- & I)%in_map_iff].
    - exists 1, O. split; [lra|]. intros t _. pose proof (sum_nonneg _ _ (N t)). pose proof (sum_member _ _ _ (fun m _ => A t m) I). lra.
    - pose proof (weight_positive _ _ I). destruct (weight_cv (fst r) (at_point mu (fst r) / 2)) as [T Near]; [lra|].
      exists (at_point mu (fst r) / 2), T. split; [lra|]. intros t ?%Near%Rabs_def2. pose proof (sum_member _ _ _ (N t) I).
      pose proof (sum_nonneg (children n) _ (fun m _ => A t m)). specialize (A t (snd r)). change (fun m => accrued t m) with (accrued t) in *. nra. }
  exists (b / c). intros t. apply Rmult_le_reg_l with c; auto. replace (c * (b / c)) with b by (field; lra).
  specialize (B (S (T + t))). specialize (C (T + t)%nat ltac:(lia)). cbn [accrued] in B. pose proof (cost_nonneg n).
  pose proof (growing_le _ t (T + t) (fun t => proj2 (accrued_step t m)) ltac:(lia)). nra.
Qed.
(** Where all that may run for ever can pay, a finite mean cost implies termination. *)
Theorem accrued_sure : (forall n, Paying n \/ Sure n) -> Bounded (fun t => accrued t root) -> Sure root.
Proof.
  intros Settled B. set (w := fun n => limit (fun t => accrued t n)).
  assert (forall n, Un_cv (fun t => accrued t n) (w n)) as Cv.
  { intros n. apply limit_cv; [intros t; apply accrued_step|]. destruct (listed n) as [L|[K _]].
    - revert n L. apply from_root; eauto using accrued_down.
    - exists 0. intros []; simpl; unfold cost, offspring, children, branches; rewrite ?K; simpl; reals; lra. }
  apply (paying_excludes accrued w); intros n; repeat split; auto.
  - apply (growing_ineq _ _ (fun t => proj2 (accrued_step t n)) (Cv n) O).
  - apply (cv_shift _ _ _ (Cv n)), CV_plus, CV_plus; auto using cv_constant, sum_cv.
    apply sum_cv. intros. apply CV_mult; auto using weight_cv.
  - intros t. apply Rplus_le_compat_l, offspring_mono; [apply iterate_le_mu|]. intros m. split; [apply (accrued_step t m) | apply Rle_refl].
  - now rewrite <- gap_fixed; right.
  - destruct (Settled n) as [|S]; auto. unfold Sure in S. lra.
Qed.

(** ** One class against 1 *)
Lemma subcritical_sure C : Margin (A := M) C 1 -> (forall n m, In n C -> In m (successors n) -> In m C \/ Sure m) ->
  forall n, In n C -> Sure n.
Proof.
  intros H Below. apply (margin_excludes mean_matrix C _ H). intros n I. rewrite gap_fixed.
  apply (matrix_mono mean_matrix). intros m E. unfold only. destruct (set_spec C m); [lra|]. now destruct (Below n m).
Qed.
Lemma subcritical_finite C : Margin (A := M) C 1 -> (forall n m, In n C -> In m (successors n) -> In m C \/ Finite m) ->
  forall n, In n C -> Finite n.
Proof.
  intros H Below. assert (forall n, In n C -> Sure n) as S.
  { apply subcritical_sure; auto. intros n m I E. destruct (Below n m I E) as [|[]]; auto. }
  intros n I. split; auto. apply (margin_bounds mean_matrix C spent (fun n => cost n) H); auto using spent_step.
  - intros. rewrite spent_start. lra.
  - intros a b A B. destruct (Below a b A B) as [|[]]; auto.
Qed.

(** If [M v >= v + 1], a small multiple of [v] stays below the chance of running deeper than [t], for all [t]. *)
Lemma supercritical_leaks C n0 : Margin (A := M) C (-1) -> In n0 C -> ~ Sure root.
Proof.
  intros (v & V0 & Out & Grows) I0 S. set (V := sum C v).
  assert (forall n, v n <= V) as Top.
  { intros n. destruct (classic (In n C)); [apply sum_member | rewrite Out; auto; apply sum_nonneg]; auto. }
  assert (0 <= V) by (apply sum_nonneg; auto).
  assert (exists c, 0 < c /\ c * V <= 1 /\ c * V * V <= 1) as (c & C0 & C1 & C2).
  { assert (0 < (V + 1) * (V + 1)) as P by nra. exists (/ ((V + 1) * (V + 1))).
    pose proof (Rinv_0_lt_compat _ P). pose proof (Rinv_l ((V + 1) * (V + 1)) ltac:(lra)). nra. }
  assert (forall t n, c * v n <= gap (iterate t) n) as Stays.
  { induction t; intros n; [rewrite gap_start; specialize (Top n); nra|].
    destruct (classic (In n C)) as [I|]; [|rewrite Out, Rmult_0_r by auto; apply gap_iterate].
    simpl. rewrite gap_equation. specialize (Grows n I). unfold offspring in *.
    pose proof (total_weight (iterate t) n) as T1. pose proof (total_weight mu n) as T2.
    change (fun c => 1 - mass (iterate t) c) with (gap (iterate t)) in T1.
    assert (0 <= sum (children n) (fun c => 1 - mass mu c)) by (termwise; intros; apply gap_nonneg).
    assert (c * sum (children n) v <= sum (children n) (gap (iterate t))) by (termwise; auto).
    assert (sum (children n) v <= V) by (unfold children; destruct kind_of; simpl; try specialize (Top child); lra).
    assert (c * sum (branches n) (fun b => at_point mu (fst b) * v (snd b)) <=
            sum (branches n) (fun b => at_point (iterate t) (fst b) * gap (iterate t) (snd b)) + c * V *
            (sum (branches n) (fun b => at_point mu (fst b)) - sum (branches n) (fun b => at_point (iterate t) (fst b)))) as Near.
    { rewrite sum_minus. termwise. intros b B. pose proof (weight_nonneg _ _ _ (iterate_nonneg t) B).
      assert (at_point (iterate t) (fst b) <= at_point mu (fst b)) by (destruct (fst b); [apply Rle_refl | apply iterate_le_mu]).
      specialize (IHt (snd b)). assert (c * v (snd b) <= c * V) by (specialize (Top (snd b)); nra). nra. }
    set (d := sum (children n) (gap (iterate t))) in *. set (u := sum (children n) v) in *.
    assert (0 <= c * V) by nra. assert (c * V * u <= 1) by nra.
    assert (c * u - c <= (1 - c * V) * d) by nra. nra. }
  specialize (Grows n0 I0). specialize (V0 n0). lapply (matrix_nonpos mean_matrix v n0); [lra|].
  intros m _. pose proof (gap_least m _ (fun t => Stays t m)). pose proof (sure_everywhere m S). unfold Sure in *. nra.
Qed.

(** The spectral radius on [C] is at least 1. *)
Definition Critical C := exists y n0, In n0 C /\ 0 < y n0 /\ forall n, In n C -> 0 <= y n <= M (only C y) n.

Lemma critical_endless C : Critical C -> (forall n, In n C -> Paying n) -> ~ Finite root.
Proof.
  intros (y & n0 & I & P & H) Pays F. lapply (no_subinvariant_vector (only C y) F).
  - intros N. specialize (N n0). rewrite only_in in N; auto. lra.
  - intros n. unfold only at 1 3. destruct (set_spec C n); split; auto; [now apply H | | lra].
    apply (keeps_sign _ _ mean_matrix). intros. apply only_nonneg, H.
Qed.

(** If no other unknown of a critical class uses those in [B], the cost on [B] is not all finite:
    summed over the exits, it would show the class to be subcritical. *)
Lemma critical_block C B k0 : Connected successors C -> Critical C -> (forall n, In n C -> Sure n) ->
  (forall k j, In (fst k) C -> valid k -> In j (uses k) -> In j B -> In k B) ->
  In k0 B -> (forall k, In k B -> valid k /\ In (fst k) C /\ Paying_on k) -> ~ forall k, In k B -> Summable k.
Proof.
  intros Conn (y & n0 & I0 & P & Y) S Top K0 Members Sum. set (z := only B zeta).
  assert (forall k, 0 <= z k) as Z0 by (intros; apply only_nonneg; auto using zeta_nonneg).
  assert (forall n e, In n C -> In e (exits n) -> jacobian mu z (n, e) <= z (n, e)) as Row.
  { intros n e I E. unfold z at 2, only. destruct (set_spec B (n, e)) as [K|K].
    - rewrite (zeta_fixed _ (Sum _ K)). pose proof (cost_nonneg n). pose proof (mu_nonneg (n, e)).
      lapply (matrix_mono slope_matrix z zeta (n, e)); [simpl; nra|]. intros j J.
      unfold z, only. destruct has; [lra | eauto using zeta_nonneg, summable_uses].
    - apply (matrix_nonpos slope_matrix). intros j J. unfold z, only. destruct (set_spec B j); [destruct K; eauto | lra]. }
  assert (exists k, In k B /\ jacobian mu z k < z k) as ([n1 e1] & (V1 & C1 & _)%Members & Strict).
  { apply NNPP. intros None. assert (0 < z k0) by (unfold z; rewrite only_in by auto; apply Members; auto).
    enough (z k0 <= 0) by lra. apply nothing_subinvariant; auto. intros k _. destruct (set_spec B k) as [K|K].
    - split; [apply Rnot_lt_le; eauto | intros _; now apply Members].
    - replace (z k) with 0 by (unfold z, only; now destruct (set_spec B k)). split; [now apply (keeps_sign _ _ slope_matrix) | lra]. }
  assert (forall n, In n C -> M (only C (mass z)) n <= sum (exits n) (fun e => jacobian mu z (n, e))) as Rows.
  { intros n I. rewrite <- mass_sum, mass_jacobian by auto. apply (matrix_mono mean_matrix).
    intros. unfold only. destruct has; [lra | now apply mass_nonneg]. }
  enough (y n0 <= 0) by lra. apply (margin_excludes mean_matrix C); auto; [|apply Y].
  apply (margin_from_one_row mean_matrix C 1 (mass z) n1); auto using mass_nonneg.
  - intros n I. specialize (Rows n I). pose proof (sum_le _ _ _ (fun e => Row n e I)). rewrite mass_sum. lra.
  - specialize (Rows n1 C1). pose proof (sum_gap _ _ _ e1 (fun e => Row n1 e C1) V1). rewrite mass_sum. lra.
Qed.
End Means.
