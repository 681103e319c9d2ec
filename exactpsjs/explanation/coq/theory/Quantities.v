(** * The quantities of the semantics are the least solutions of the equations *)
From ExactPSJS Require Export Simulation Means Tails.

Lemma supremum_real (u : nat -> Q) r : (forall n, u n <= r) -> (forall b, (forall n, u n <= b) -> r <= b) -> supremum u (Real r).
Proof. intros Upper Least. split; [now intros ? [n ->] | intros b B; apply Least; eauto]. Qed.
Lemma supremum_infinite (u : nat -> Q) : ~ Bounded (fun n => u n) -> supremum u Infinity.
Proof. intros N r. apply NNPP. intros H. apply N. exists r. intros n. apply Rnot_lt_le. eauto. Qed.
Lemma supremum_exists (u : nat -> Q) : exists x, supremum u x /\ (x = Infinity <-> ~ Bounded (fun n => u n)).
Proof.
  destruct (classic (Bounded (fun n => u n))) as [B|N]; [|exists Infinity; intuition auto using supremum_infinite].
  destruct (completeness (fun y => exists n, y = Q2R (u n))) as [r ?]; [|now exists (u O), O | now exists (Real r)].
  destruct B as [b B]. exists b. now intros ? [n ->].
Qed.
Lemma exceeded r : exists n, r < INR n.
Proof.
  exists (Z.to_nat (up r)). rewrite INR_IZR_INZ. apply Rlt_le_trans with (IZR (up r)); [apply archimed | apply IZR_le; lia].
Qed.
Lemma real_amount x r : Q2R (amount x r) = INR match x with Work => work r | Time => time r end.
Proof. unfold amount, Q2R. simpl. rewrite INR_IZR_INZ. lra. Qed.

(** ** What holds of the runs of any model *)
Section Steps.
Variable m : model.
Hypothesis OK : model_ok m = true.

Definition ending_in e (r : run) : R := if ended m e (now r) then 1 else 0.
Lemma real_chance e s : Q2R (chance m e s) = expect (runs m s) (ending_in e).
Proof. unfold chance, ending_in. rewrite real_expected. apply expect_ext. intros. destruct ended; now reals. Qed.
Lemma real_mean_on x e s : Q2R (mean_on m x e s) = expect (runs m s) (fun r => ending_in e r * amount x r).
Proof. unfold mean_on, ending_in. rewrite real_expected. apply expect_ext. intros. destruct ended; reals; lra. Qed.

Lemma extend_proper s r : Proper_on (fun r' => work r <= work r' /\ time r' + work r <= work r' + time r)%nat (extend m s r).
Proof.
  revert r. induction s; intros r; cbn [extend]; [apply surely_proper; lia|]. apply bind_proper; [now apply step_proper|].
  intros t. split; [|apply IHs]. intros o [? H]%IHs. split; auto. cbn [work time] in H. lia.
Qed.
Lemma extend_add s s' r g : expect (extend m (s + s') r) g = expect (extend m s r) (fun r => expect (extend m s' r) g).
Proof.
  revert r. induction s; intros r; cbn [extend Nat.add]; [now rewrite expect_surely|]. rewrite !expect_bind. now apply expect_ext.
Qed.
Lemma extend_terminal s r g : terminal m (now r) = true -> expect (extend m s r) g = g r.
Proof.
  intros T. induction s; cbn [extend]; [apply expect_surely|]. rewrite expect_bind, <- IHs.
  pose proof (next_terminal m OK (now r) (fun t _ => expect (extend m s {| now := t; work := work r; time := time r |}) g) T) as E.
  apply (f_equal (fun u => u O)) in E. apply Nat.eqb_eq in T. rewrite T, !Nat.add_0_r. now destruct r.
Qed.
(** The time on an event is the sum over the steps of the chance of the event with a run that still goes on. *)
Lemma time_as_tails e s r : let C := fun i => expect (extend m i r) (ending_in e) in
  expect (extend m s r) (fun r => ending_in e r * amount Time r) = INR (time r) * C s + partial (fun i => C s - C i) s.
Proof.
  revert r. induction s; intros r C; unfold C.
  - unfold partial. cbn [extend seq sum]. rewrite !expect_surely, real_amount. lra.
  - destruct (terminal m (now r)) eqn:T.
    + unfold partial. rewrite sum_zero; intros; rewrite !extend_terminal, ?real_amount by auto; lra.
    + rewrite partial_first. cbn [extend]. rewrite expect_surely. replace (ending_in e r) with 0 by (unfold ending_in, ended; now rewrite T).
      replace (Nat.min 1 (front m (now r))) with 1%nat by (apply Nat.eqb_neq in T; lia). unfold partial in *.
      erewrite sum_ext by (intros; rewrite !expect_bind; apply sum_minus). rewrite !expect_bind, sum_swap, Rminus_0_r.
      unfold expect at 1 3 5. termwise. intros o _. rewrite IHs. cbn [time]. rewrite plus_INR.
      erewrite (sum_ext _ (fun i => fst o * _ - _)) by (intros; symmetry; apply Rmult_minus_distr_l). rewrite <- sum_scale. simpl INR. lra.
Qed.
Lemma time_while_running s r : (INR (time r) + INR s) * (1 - expect (extend m s r) (ending_in Anyhow)) <= expect (extend m s r) (fun r => amount Time r).
Proof.
  revert r. induction s; intros r; pose proof (pos_INR (time r)).
  - cbn [extend]. rewrite !expect_surely, real_amount. unfold ending_in. simpl. destruct ended; lra.
  - destruct (terminal m (now r)) eqn:T; [rewrite !extend_terminal, real_amount by auto; unfold ending_in, ended; rewrite T; cbn [andb]; lra|].
    cbn [extend]. rewrite !expect_bind. replace (Nat.min 1 (front m (now r))) with 1%nat by (apply Nat.eqb_neq in T; lia).
    pose proof (step_proper m OK (now r)) as P. rewrite <- (expect_constant _ _ 1 P) at 1. unfold expect at 1 2 4. rewrite sum_minus.
    termwise. intros o [? _]%P. eapply Rle_trans; [|apply Rmult_le_compat_l, IHs; auto]. cbn [time]. rewrite plus_INR, S_INR. simpl INR. lra.
Qed.
Lemma time_le_work s (h : run -> R) : (forall r, 0 <= h r) ->
  expect (runs m s) (fun r => h r * amount Time r) <= expect (runs m s) (fun r => h r * amount Work r).
Proof.
  intros H. apply (expect_le _ _ _ _ (extend_proper s _)). cbn [work time]. intros r ?. rewrite !real_amount.
  apply Rmult_le_compat_l, le_INR; auto. lia.
Qed.
Lemma mean_time_le_work s : mean m Time s <= mean m Work s.
Proof.
  unfold mean. rewrite !real_expected. apply (expect_le _ _ _ _ (extend_proper s _)). cbn [work time]. intros r ?.
  rewrite !real_amount. apply le_INR. lia.
Qed.
Lemma ending_range e r : 0 <= ending_in e r <= 1. Proof. unfold ending_in. destruct ended; lra. Qed.
Lemma mean_on_le_mean x e s : mean_on m x e s <= mean m x s.
Proof.
  unfold mean. rewrite real_mean_on, real_expected. apply (expect_le _ _ _ _ (extend_proper s _)). intros r _.
  pose proof (ending_range e r). assert (0 <= amount x r) by (rewrite real_amount; apply pos_INR). nra.
Qed.
Lemma chance_grows e s s' : (s <= s')%nat -> chance m e s <= chance m e s'.
Proof.
  intros L. rewrite !real_chance. replace s' with (s + (s' - s))%nat by lia. unfold runs. rewrite extend_add.
  apply (expect_le _ _ _ _ (extend_proper s _)). intros r _. destruct (terminal m (now r)) eqn:T; [rewrite extend_terminal; auto; lra|].
  unfold ending_in at 1, ended. rewrite T, <- (expect_constant _ _ (if false && _ then _ else _) (extend_proper (s' - s) r)).
  apply (expect_le _ _ _ _ (extend_proper _ _)). intros. apply ending_range.
Qed.
(** The work of the first [s] steps is bounded, so the runs that still go on much later add little to it. *)
Lemma mean_le_later s : exists K, 0 <= K /\ forall s',
  mean m Work s <= mean_on m Work Anyhow (s + s') + K * (1 - chance m Anyhow (s + s')).
Proof.
  destruct (bounded_together (runs m s) (fun o _ => INR (work (snd o)))) as (K & K0 & Top); [intros; eexists; intros; apply Rle_refl|].
  exists K. split; auto. intros s'. unfold mean. rewrite real_mean_on, real_chance, real_expected.
  apply Rle_trans with (expect (runs m (s + s')) (fun r => 1 * (ending_in Anyhow r * amount Work r) + K * (1 * 1 + -1 * ending_in Anyhow r))).
  - unfold runs. rewrite extend_add. apply sum_le. intros o I. specialize (Top o O I). apply Rmult_le_compat_l; [apply (proj1 (extend_proper _ _) _ I)|].
    rewrite <- (expect_constant _ _ (amount Work (snd o)) (extend_proper s' (snd o))). apply (expect_le _ _ _ _ (extend_proper _ _)).
    intros r [?%le_INR _]. rewrite !real_amount. unfold ending_in. destruct ended; lra.
  - rewrite expect_linear, (expect_linear _ 1 (fun _ => 1)). unfold runs. rewrite (expect_constant _ _ 1 (extend_proper _ _)). lra.
Qed.
End Steps.

Section Quantities.
Context {G : graph} {WF : wellformed}.
Variables (m : model) (L : layout).
Hypotheses (OK : model_ok m = true) (SIM : simulates m L = true).

Definition selects e (x : exit) := match e with Anyhow => true | Exit t => Pos.eqb (exit_of L t) x end.
Definition chosen e : list unknown := map (pair root) (filter (selects e) (exits root)).
(** No other terminal tree has the exit of the state. *)
Definition told_apart e :=
  match e with Anyhow => true | Exit t => negb (Pos.eqb (exit_of L t) stuck) && forallb (same t) (states_of L (exit_of L t)) end.
Definition All_summable e := forall k, In k (chosen e) -> Summable k.

Lemma chosen_valid e k : In k (chosen e) -> fst k = root /\ valid k.
Proof. now intros (x & <- & []%filter_In)%in_map_iff. Qed.
Lemma sum_chosen e x : sum (chosen e) x = weigh x root (fun y => if selects e y then 1 else 0).
Proof. unfold chosen, weigh. rewrite sum_map, sum_filter. termwise. intros. destruct selects; lra. Qed.

Section Ending.
Variable e : ending.
Hypothesis Apart : told_apart e = true.

Lemma ended_selects t : terminal m t = true -> ended m e t = selects e (exit_of L t).
Proof.
  intros T. unfold ended. rewrite T. destruct e as [|q]; auto. apply andb_prop in Apart as [N All]. split_checks.
  apply eq_true_iff_eq. cbn [selects andb]. rewrite Pos.eqb_eq. split; [now intros ->%same_eq|]. intros E. apply All. rewrite E. apply in_states. lia.
Qed.
Lemma sandwich up s k a b : 0 <= a -> 0 <= b -> Agree m L up s k (start m) root ->
  let steps := a * chance m e s + b * mean_on m Work e s in
  let depth := a * sum (chosen e) (iterate k) + b * sum (chosen e) (effort k) in
  if up then steps <= depth else depth <= steps.
Proof.
  intros A B Agrees steps depth. set (one := fun y => if selects e y then 1 else 0).
  set (H := fun y w => a * one y + b * one y * INR w).
  assert (Nonneg H) as N by (intros y w; pose proof (pos_INR w); unfold nothing, H, one; destruct selects; nra).
  replace steps with (ends m s (start m) (fun t => H (exit_of L t)) O); [replace depth with (descends k root H O)|].
  - specialize (Agrees (fun t => H (exit_of L t)) H (fun t => N _) N). destruct up; apply Agrees; intros; apply at_most_refl.
  - unfold H, depth. rewrite descends_affine, !sum_chosen. simpl. rewrite Rmult_0_r, Rplus_0_r. unfold weigh, one. termwise. intros. lra.
  - unfold steps. rewrite real_chance, real_mean_on, <- expect_linear, <- (extend_ends m s {| now := start m; work := 0; time := 0 |}).
    apply expect_ext. intros r. unfold ending_in, H, one. rewrite real_amount. destruct (terminal m (now r)) eqn:T.
    + rewrite ended_selects by auto. lra.
    + unfold ended. rewrite T. simpl. lra.
Qed.
Lemma steps_le s : chance m e s <= sum (chosen e) (iterate (s * pace L)) /\ mean_on m Work e s <= sum (chosen e) (effort (s * pace L)).
Proof.
  pose proof (steps_below_depth m L OK SIM s _ _ _ (proj2 (andb_prop _ _ SIM)) (le_n _)) as A.
  pose proof (sandwich _ _ _ 1 0 Rle_0_1 (Rle_refl 0) A). pose proof (sandwich _ _ _ 0 1 (Rle_refl 0) Rle_0_1 A). cbv beta iota zeta in *. lra.
Qed.
Lemma depth_le k : exists s, sum (chosen e) (iterate k) <= chance m e s /\ sum (chosen e) (effort k) <= mean_on m Work e s.
Proof.
  destruct (depth_below_steps m L OK SIM k) as [s A]. specialize (A _ _ _ (proj2 (andb_prop _ _ SIM)) (le_n _)). exists s.
  pose proof (sandwich _ _ _ 1 0 Rle_0_1 (Rle_refl 0) A). pose proof (sandwich _ _ _ 0 1 (Rle_refl 0) Rle_0_1 A). cbv beta iota zeta in *. lra.
Qed.

Lemma chance_upper s : chance m e s <= sum (chosen e) mu.
Proof. eapply Rle_trans; [apply steps_le|]. termwise. intros. apply iterate_le_mu. Qed.
Lemma chance_least c b s0 : 0 <= c -> (forall s, c * chance m e (s0 + s) <= b) -> c * sum (chosen e) mu <= b.
Proof.
  intros C H. apply (cv_le (fun t => c * sum (chosen e) (iterate t))); [apply CV_mult; auto using cv_constant, sum_cv, mu_cv|].
  intros t. destruct (depth_le t) as (s & ? & _). specialize (H s). lapply (chance_grows m OK e s (s0 + s)); [nra | lia].
Qed.
Theorem chance_is_mu : supremum (chance m e) (Real (sum (chosen e) mu)).
Proof.
  apply supremum_real; [apply chance_upper|]. intros b B. rewrite <- (Rmult_1_l (sum _ _)).
  apply (chance_least 1 b O); [lra|]. intros s. specialize (B s). simpl. lra.
Qed.

Lemma work_on_upper s : All_summable e -> mean_on m Work e s <= sum (chosen e) zeta.
Proof. intros S. eapply Rle_trans; [apply steps_le|]. termwise. auto using effort_le_zeta. Qed.
Lemma work_on_least b : All_summable e -> (forall s, mean_on m Work e s <= b) -> sum (chosen e) zeta <= b.
Proof.
  intros S B. apply (cv_le (fun t => sum (chosen e) (effort t))); [apply sum_cv; auto using zeta_cv|].
  intros t. destruct (depth_le t) as (s & _ & ?). specialize (B s). lra.
Qed.
Lemma time_on_le_work s : mean_on m Time e s <= mean_on m Work e s.
Proof. rewrite !real_mean_on. apply time_le_work; auto. apply ending_range. Qed.
Lemma finite_time_summable : Bounded (fun s => mean_on m Time e s) -> All_summable e.
Proof.
  intros [b B] k K. apply shallow_summable, (partial_sparse _ (height (extent L))); [apply deeper_falls|]. exists b. intros n.
  enough (INR n * sum (chosen e) mu <= b + partial (fun i => chance m e i) n) as H.
  - assert (forall c n, partial (fun _ => c) n = INR n * c) as Const.
    { induction n0; [unfold partial; simpl; lra | rewrite partial_last, S_INR; lra]. }
    rewrite <- Const in H. fold (pace L).
    enough (partial (fun i => deeper (i * pace L) k) n + partial (fun i => chance m e i) n <= partial (fun _ => sum (chosen e) mu) n) by lra.
    unfold partial. termwise. intros i _. pose proof (proj1 (steps_le i)).
    pose proof (sum_gap _ _ _ k (fun j _ => proj2 (iterate_le_mu (i * pace L) j)) K). unfold deeper. cbv beta in *. change (fun j => mu j) with mu in *.
    change (fun j => iterate (i * pace L) j) with (iterate (i * pace L)) in *. lra.
  - apply (chance_least _ _ n); [apply pos_INR|]. intros s. specialize (B (n + s)%nat). cbv beta in B.
    rewrite real_mean_on in B. unfold runs in B. rewrite time_as_tails in B by auto. cbn [time INR] in B. rewrite Rmult_0_l, Rplus_0_l in B.
    assert (forall j, (j <= n + s)%nat -> INR j * chance m e (n + s) - partial (fun i => chance m e i) j =
              partial (fun i => chance m e (n + s) - chance m e i) j) as Split.
    { induction j; intros; [unfold partial; simpl; lra|]. rewrite !partial_last, S_INR, <- IHj by lia. lra. }
    enough (partial (fun i => chance m e (n + s) - chance m e i) n <= b) by (rewrite <- Split in *; lra || lia).
    eapply Rle_trans; [|apply B]. unfold partial. rewrite seq_app, sum_app. rewrite <- (Rplus_0_r (sum (seq 0 n) _)) at 1.
    apply Rplus_le_compat; termwise; intros i ?%in_seq; fold (runs m (n + s)) (runs m i); rewrite <- !real_chance; [lra|].
    lapply (chance_grows m OK e i (n + s)); [lra | lia].
Qed.
Lemma mean_on_bounded x : Bounded (fun s => mean_on m x e s) <-> All_summable e.
Proof.
  pose proof time_on_le_work as T. split.
  - intros [b B]. apply finite_time_summable. exists b. intros s. destruct x; [eapply Rle_trans|]; eauto.
  - intros S. exists (sum (chosen e) zeta). intros s. destruct x; [|eapply Rle_trans]; eauto using work_on_upper.
Qed.
Theorem work_on_is_zeta : All_summable e -> supremum (mean_on m Work e) (Real (sum (chosen e) zeta)).
Proof. intros S. apply supremum_real; auto using work_on_upper, work_on_least. Qed.
End Ending.

Lemma sum_all e x : forallb (selects e) (exits root) = true -> sum (chosen e) x = mass x root.
Proof. intros H. split_checks. rewrite sum_chosen. apply sum_ext. now intros y ->%H. Qed.
Lemma anyhow_all : forallb (selects Anyhow) (exits root) = true.
Proof. now apply forallb_forall. Qed.
Lemma finite_all e : forallb (selects e) (exits root) = true -> Finite root <-> Sure root /\ All_summable e.
Proof.
  intros H. split_checks. split; intros F; (split; [apply F|]).
  - intros k [E _]%chosen_valid. apply finite_summable. now rewrite E.
  - exists (mass zeta root). intros t. apply spent_le_zeta. intros y Y. apply F, in_map, filter_In. auto.
Qed.

Lemma mean_work_upper s : Finite root -> mean m Work s <= mass zeta root.
Proof.
  intros [S All]%(finite_all _ anyhow_all). destruct (mean_le_later m OK s) as (K & K0 & Later).
  lapply (chance_least Anyhow eq_refl K (mass zeta root + K - mean m Work s) s K0).
  - rewrite (sum_all _ _ anyhow_all), sure_mass by auto. lra.
  - intros s'. specialize (Later s'). pose proof (work_on_upper Anyhow eq_refl (s + s') All) as U. rewrite (sum_all _ _ anyhow_all) in U. lra.
Qed.
Theorem work_is_zeta : Finite root -> supremum (mean m Work) (Real (mass zeta root)).
Proof.
  intros F. apply supremum_real; [auto using mean_work_upper|]. intros b B. rewrite <- (sum_all _ _ anyhow_all).
  apply work_on_least; auto; [now apply (finite_all _ anyhow_all)|]. eauto using Rle_trans, mean_on_le_mean.
Qed.
Lemma mean_bounded x : Bounded (fun s => mean m x s) <-> Finite root.
Proof.
  pose proof (mean_time_le_work m OK) as T. split.
  - intros [b B]. assert (forall s, mean m Time s <= b) as Quick by (destruct x; eauto using Rle_trans).
    apply (finite_all _ anyhow_all). split.
    + apply Rnot_lt_le. intros Gap. destruct (exceeded (b / gap mu root)) as [s Large].
      apply (Rmult_lt_compat_r _ _ _ Gap) in Large. replace (b / _ * _) with b in Large by (field; lra). specialize (Quick s).
      unfold mean in Quick. rewrite real_expected in Quick. pose proof (time_while_running m OK s {| now := start m; work := 0; time := 0 |}) as W.
      fold (runs m s) in W. rewrite <- real_chance in W. pose proof (chance_upper Anyhow eq_refl s) as U.
      rewrite (sum_all _ _ anyhow_all) in U. pose proof (pos_INR s). unfold gap in *. simpl in W. nra.
    + apply finite_time_summable; auto. exists b. eauto using Rle_trans, mean_on_le_mean.
  - intros F. exists (mass zeta root). intros s. destruct x; eauto using Rle_trans, mean_work_upper.
Qed.
End Quantities.
