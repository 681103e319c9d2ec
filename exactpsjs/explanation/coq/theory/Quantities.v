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
Lemma real_time r : Q2R (amount Time r) = INR (time r).
Proof. unfold amount, Q2R. simpl. rewrite INR_IZR_INZ. lra. Qed.
Notation Paid := (Total counted).
Notation outset m := {| now := start m; paid := added []; time := 0 |}.

(** ** What holds of the runs of any model *)
Section Steps.
Context {TA : tally}.
Variable m : model.
Hypothesis OK : model_ok m = true.

Definition ending_in e (r : run) : R := if ended m e (now r) then 1 else 0.
Lemma real_chance e s : Q2R (chance m e s) = expect (runs m s) (ending_in e).
Proof. unfold chance, ending_in. rewrite real_expected. apply expect_ext. intros. destruct ended; now reals. Qed.
Lemma real_mean_on x e s : Q2R (mean_on m x e s) = expect (runs m s) (fun r => ending_in e r * amount x r).
Proof. unfold mean_on, ending_in. rewrite real_expected. apply expect_ext. intros. destruct ended; reals; lra. Qed.

Lemma extend_proper s r : Proper_on (fun r' => paid r counted <= paid r' counted /\
  (timed m = true -> INR (time r') - INR (time r) <= paid r' counted - paid r counted)) (extend m s r).
Proof.
  revert r. induction s; intros r; cbn [extend]; [apply surely_proper; split; intros; lra|].
  apply (bind_proper _ _ _ _ (step_proper m OK _)). intros o [? One]. apply (proper_weaken _ _ _ (IHs _)).
  intros r' [? Later]. rewrite paid_after in *. split; [lra|]. intros T. specialize (Later T). specialize (One T). cbn [after time] in Later.
  destruct terminal; [|rewrite S_INR in Later; specialize (One eq_refl)]; lra.
Qed.
Lemma runs_proper s : Proper_on (fun r => 0 <= amount Paid r /\ (timed m = true -> amount Time r <= amount Paid r)) (runs m s).
Proof.
  apply (proper_weaken _ _ _ (extend_proper s _)). intros r. rewrite real_time. cbn [paid time amount INR]. reals. intuition lra.
Qed.
Lemma runs_ends {CU : cutoff} s F : expect (runs m s) (fun r => ends m 0 (now r) F (paid r counted)) = ends m s (start m) F 0.
Proof. unfold runs. rewrite extend_ends. cbn [paid]. now reals. Qed.
Lemma extend_add s s' r g : expect (extend m (s + s') r) g = expect (extend m s r) (fun r => expect (extend m s' r) g).
Proof.
  revert r. induction s; intros r; cbn [extend Nat.add]; [now rewrite expect_surely|]. rewrite !expect_bind. now apply expect_ext.
Qed.
(** A terminal run changes no more, as far as [g] can tell. *)
Lemma extend_terminal s r g : terminal m (now r) = true ->
  expect (extend m s r) (fun r => g (now r) (time r)) = g (now r) (time r).
Proof.
  revert r. induction s; intros r T; cbn [extend]; [now rewrite expect_surely|]. rewrite expect_bind.
  pose proof (fun h => f_equal (fun u => u 0) (next_terminal m (now r) (fun t _ => h t) T)) as Stays. unfold next in Stays.
  assert (forall r r', now r = now r' -> time r = time r' ->
    expect (extend m s r) (fun r => g (now r) (time r)) = expect (extend m s r') (fun r => g (now r) (time r))) as Blind.
  { clear. induction s; intros r r' N E; cbn [extend]; [rewrite !expect_surely; congruence|].
    rewrite !expect_bind, N. apply expect_ext. intros o. apply IHs; simpl; now rewrite ?N, ?E. }
  rewrite <- (IHs r T). etransitivity; [|etransitivity; [apply (Stays (fun t =>
    expect (extend m s {| now := t; paid := paid r; time := time r |}) (fun r => g (now r) (time r)))) | now apply Blind]].
  apply expect_ext. intros o. apply Blind; simpl; now rewrite ?T.
Qed.
Lemma ending_stays e s r : terminal m (now r) = true -> expect (extend m s r) (ending_in e) = ending_in e r.
Proof. apply (extend_terminal s r (fun t _ => if ended m e t then 1 else 0)). Qed.
(** The time on an event is the sum over the steps of the chance of the event with a run that still goes on. *)
Lemma time_as_tails e s r : let C := fun i => expect (extend m i r) (ending_in e) in
  expect (extend m s r) (fun r => ending_in e r * amount Time r) = INR (time r) * C s + partial (fun i => C s - C i) s.
Proof.
  revert r. induction s; intros r C; unfold C.
  - unfold partial. cbn [extend seq sum]. rewrite !expect_surely, real_time. lra.
  - destruct (terminal m (now r)) eqn:T.
    + etransitivity; [apply (extend_terminal _ r (fun t n => (if ended m e t then 1 else 0) * inject_Z (Z.of_nat n)) T)|].
      fold (amount Time r) (ending_in e r). unfold partial. rewrite sum_zero; intros; rewrite !ending_stays, ?real_time by auto; lra.
    + rewrite partial_first. cbn [extend]. rewrite expect_surely. replace (ending_in e r) with 0 by (unfold ending_in, ended; now rewrite T).
      unfold partial in *.
      erewrite sum_ext by (intros; rewrite !expect_bind; apply sum_minus). rewrite !expect_bind, sum_swap, Rminus_0_r.
      unfold expect at 1 3 5. termwise. intros o _. rewrite IHs. cbn [after time]. rewrite T, S_INR.
      erewrite (sum_ext _ (fun i => fst o * _ - _)) by (intros; symmetry; apply Rmult_minus_distr_l). rewrite <- sum_scale. simpl INR. lra.
Qed.
Lemma time_while_running s r : (INR (time r) + INR s) * (1 - expect (extend m s r) (ending_in Anyhow)) <= expect (extend m s r) (fun r => amount Time r).
Proof.
  revert r. induction s; intros r; pose proof (pos_INR (time r)).
  - cbn [extend]. rewrite !expect_surely, real_time. unfold ending_in. simpl. destruct ended; lra.
  - destruct (terminal m (now r)) eqn:T.
    { rewrite ending_stays by auto. eapply Rle_trans; [|right; symmetry; apply (extend_terminal _ r (fun _ n => inject_Z (Z.of_nat n)) T)].
      fold (amount Time r). unfold ending_in, ended. rewrite T, real_time. cbn [andb]. lra. }
    cbn [extend]. rewrite !expect_bind.
    pose proof (step_proper m OK (now r)) as P. rewrite <- (expect_constant _ _ 1 P) at 1. unfold expect at 1 2 4. rewrite sum_minus.
    termwise. intros o [? _]%P. eapply Rle_trans; [|apply Rmult_le_compat_l, IHs; auto]. cbn [after time]. rewrite T, !S_INR. lra.
Qed.
Lemma mean_time_le_work s : timed m = true -> mean m Time s <= mean m Paid s.
Proof. intros T. unfold mean. rewrite !real_expected. apply (expect_le _ _ _ _ (runs_proper s)). intros r []. auto. Qed.
Lemma ending_range e r : 0 <= ending_in e r <= 1. Proof. unfold ending_in. destruct ended; lra. Qed.
Lemma time_on_le_work e s : timed m = true -> mean_on m Time e s <= mean_on m Paid e s.
Proof.
  intros T. rewrite !real_mean_on. apply (expect_le _ _ _ _ (runs_proper s)). intros r []. apply Rmult_le_compat_l; auto. apply ending_range.
Qed.
Lemma mean_on_le_mean x e s : x = Paid \/ x = Time -> mean_on m x e s <= mean m x s.
Proof.
  intros X. unfold mean. rewrite real_mean_on, real_expected. apply (expect_le _ _ _ _ (runs_proper s)). intros r [? _].
  pose proof (ending_range e r). assert (0 <= amount x r) by (destruct X as [->| ->]; [|rewrite real_time]; auto using pos_INR). nra.
Qed.
Lemma chance_grows e s s' : (s <= s')%nat -> chance m e s <= chance m e s'.
Proof.
  intros L. rewrite !real_chance. replace s' with (s + (s' - s))%nat by lia. unfold runs. rewrite extend_add.
  apply (expect_le _ _ _ _ (extend_proper s _)). intros r _. destruct (terminal m (now r)) eqn:T; [rewrite ending_stays; auto; lra|].
  unfold ending_in at 1, ended. rewrite T, <- (expect_constant _ _ (if false && _ then _ else _) (extend_proper (s' - s) r)).
  apply (expect_le _ _ _ _ (extend_proper _ _)). intros. apply ending_range.
Qed.
(** The cost of the first [s] steps is bounded, so the runs that still go on much later add little to it. *)
Lemma mean_le_later s : exists K, 0 <= K /\ forall s',
  mean m Paid s <= mean_on m Paid Anyhow (s + s') + K * (1 - chance m Anyhow (s + s')).
Proof.
  destruct (bounded_together (runs m s) (fun o _ => paid (snd o) counted)) as (K & K0 & Top); [intros; eexists; intros; apply Rle_refl|].
  exists K. split; auto. intros s'. unfold mean. rewrite real_mean_on, real_chance, real_expected.
  apply Rle_trans with (expect (runs m (s + s')) (fun r => 1 * (ending_in Anyhow r * amount Paid r) + K * (1 * 1 + -1 * ending_in Anyhow r))).
  - unfold runs. rewrite extend_add. apply sum_le. intros o I. specialize (Top o O I). apply Rmult_le_compat_l; [apply (proj1 (extend_proper _ _) _ I)|].
    rewrite <- (expect_constant _ _ (amount Paid (snd o)) (extend_proper s' (snd o))). apply (expect_le _ _ _ _ (extend_proper _ _)).
    intros r [? _]. cbn [amount]. unfold ending_in. destruct ended; lra.
  - rewrite expect_linear, (expect_linear _ 1 (fun _ => 1)). unfold runs. rewrite (expect_constant _ _ 1 (extend_proper _ _)). lra.
Qed.
End Steps.

Section Quantities.
Context {G : graph} {WF : wellformed} {TA : tally}.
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
Lemma sandwich up s k a b : 0 <= a -> 0 <= b -> Agree (CU := {| keeps := false |}) m L up s k (start m) root ->
  let steps := a * chance m e s + b * mean_on m Paid e s in
  let depth := a * sum (chosen e) (iterate k) + b * sum (chosen e) (effort k) in
  if up then steps <= depth else depth <= steps.
Proof.
  set (CU := {| keeps := false |}). intros A B Agrees steps depth. set (one := fun y => if selects e y then 1 else 0).
  set (H := fun y w => a * one y + b * one y * w).
  assert (Floored H) as N by (intros y w W; unfold floor, H, one; simpl; destruct selects; nra).
  replace steps with (ends m s (start m) (fun t => H (exit_of L t)) 0); [replace depth with (descends k root H 0)|].
  - specialize (Agrees (fun t => H (exit_of L t)) H (fun t => N _) N). destruct up; apply Agrees; intros; (apply at_most_refl || lra).
  - unfold H, depth. rewrite descends_affine, !sum_chosen by auto. rewrite Rmult_0_r, Rplus_0_r. unfold weigh, one. termwise. intros. lra.
  - unfold steps. rewrite real_chance, real_mean_on, <- expect_linear, <- runs_ends.
    apply expect_ext. intros r. unfold ending_in, H, one. cbn [ends amount]. destruct (terminal m (now r)) eqn:T.
    + rewrite ended_selects by auto. lra.
    + unfold ended, floor. rewrite T. simpl. lra.
Qed.
Lemma steps_le s : chance m e s <= sum (chosen e) (iterate (s * pace L)) /\ mean_on m Paid e s <= sum (chosen e) (effort (s * pace L)).
Proof.
  pose proof (steps_below_depth (CU := {| keeps := false |}) m L OK SIM s _ _ _ eq_refl (proj2 (andb_prop _ _ SIM)) (le_n _)) as A.
  pose proof (sandwich _ _ _ 1 0 Rle_0_1 (Rle_refl 0) A). pose proof (sandwich _ _ _ 0 1 (Rle_refl 0) Rle_0_1 A). cbv beta iota zeta in *. lra.
Qed.
Lemma depth_le k : exists s, sum (chosen e) (iterate k) <= chance m e s /\ sum (chosen e) (effort k) <= mean_on m Paid e s.
Proof.
  destruct (depth_below_steps (CU := {| keeps := false |}) m L OK SIM k) as [s A]. specialize (A _ _ _ (proj2 (andb_prop _ _ SIM)) (le_n _)). exists s.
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

Lemma work_on_upper s : All_summable e -> mean_on m Paid e s <= sum (chosen e) zeta.
Proof. intros S. eapply Rle_trans; [apply steps_le|]. termwise. auto using effort_le_zeta. Qed.
Lemma work_on_least b : All_summable e -> (forall s, mean_on m Paid e s <= b) -> sum (chosen e) zeta <= b.
Proof.
  intros S B. apply (cv_le (fun t => sum (chosen e) (effort t))); [apply sum_cv; auto using zeta_cv|].
  intros t. destruct (depth_le t) as (s & _ & ?). specialize (B s). lra.
Qed.
Lemma finite_time_summable : Bounded (fun s => mean_on m Time e s) -> All_summable e.
Proof.
  intros [b B] k K. apply shallow_summable, (partial_sparse _ (S (height (extent L)))); [apply deeper_falls|]. exists b. intros n.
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
Lemma work_on_bounded : Bounded (fun s => mean_on m Paid e s) <-> All_summable e.
Proof.
  split; [|intros S; exists (sum (chosen e) zeta); auto using work_on_upper]. intros [b B] k K. exists b. intros t.
  destruct (depth_le t) as (s & _ & ?). specialize (B s). pose proof (sum_member _ (effort t) k (fun j _ => effort_nonneg t j) K). lra.
Qed.
Lemma time_on_bounded : timed m = true -> Bounded (fun s => mean_on m Time e s) <-> All_summable e.
Proof.
  intros T. split; [apply finite_time_summable|]. intros S. exists (sum (chosen e) zeta).
  eauto using Rle_trans, time_on_le_work, work_on_upper.
Qed.
Theorem work_on_is_zeta : All_summable e -> supremum (mean_on m Paid e) (Real (sum (chosen e) zeta)).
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

Lemma mean_work_upper s : Finite root -> mean m Paid s <= mass zeta root.
Proof.
  intros [S All]%(finite_all _ anyhow_all). destruct (mean_le_later m OK s) as (K & K0 & Later).
  lapply (chance_least Anyhow eq_refl K (mass zeta root + K - mean m Paid s) s K0).
  - rewrite (sum_all _ _ anyhow_all), sure_mass by auto. lra.
  - intros s'. specialize (Later s'). pose proof (work_on_upper Anyhow eq_refl (s + s') All) as U. rewrite (sum_all _ _ anyhow_all) in U. lra.
Qed.
Theorem work_is_zeta : Finite root -> supremum (mean m Paid) (Real (mass zeta root)).
Proof.
  intros F. apply supremum_real; [auto using mean_work_upper|]. intros b B. rewrite <- (sum_all _ _ anyhow_all).
  apply work_on_least; auto; [now apply (finite_all _ anyhow_all)|]. eauto using Rle_trans, mean_on_le_mean.
Qed.
Lemma accrued_le_mean k : exists s, accrued k root <= mean m Paid s.
Proof.
  set (CU := {| keeps := true |}). destruct (depth_below_steps m L OK SIM k) as [s A]. exists s.
  assert (forall X, Floored (fun (_ : X) w => 0 + w)) as N by (intros X x w _; unfold floor; simpl; lra).
  specialize (A _ _ _ (proj2 (andb_prop _ _ SIM)) (le_n _) _ _ (N _) (N _) (fun _ _ _ => at_most_refl _) 0 (Rle_refl 0)).
  rewrite (descends_accrued k root (fun _ => 0)), <- runs_ends in A by auto. unfold weigh in A. rewrite sum_zero in A by (intros; lra).
  unfold mean. rewrite real_expected. erewrite expect_ext; [eapply Rle_trans; [|apply A]; lra|].
  intros r. unfold floor. simpl. destruct terminal; simpl; unfold floor; simpl; lra.
Qed.
Lemma work_bounded : (forall n, Paying n \/ Sure n) -> Bounded (fun s => mean m Paid s) <-> Finite root.
Proof.
  intros Settled. split; [|intros F; exists (mass zeta root); auto using mean_work_upper].
  intros [b B]. apply (finite_all _ anyhow_all). split.
  - apply accrued_sure; auto. exists b. intros t. destruct (accrued_le_mean t). eauto using Rle_trans.
  - apply work_on_bounded; auto. exists b. eauto using Rle_trans, mean_on_le_mean.
Qed.
Lemma time_bounded : timed m = true -> Bounded (fun s => mean m Time s) <-> Finite root.
Proof.
  intros T. split; [|intros F; exists (mass zeta root); eauto using Rle_trans, mean_time_le_work, mean_work_upper].
  intros [b Quick]. apply (finite_all _ anyhow_all). split.
  - apply Rnot_lt_le. intros Gap. destruct (exceeded (b / gap mu root)) as [s Large].
    apply (Rmult_lt_compat_r _ _ _ Gap) in Large. replace (b / _ * _) with b in Large by (field; lra). specialize (Quick s).
    unfold mean in Quick. rewrite real_expected in Quick. pose proof (time_while_running m OK s (outset m)) as W.
    fold (runs m s) in W. rewrite <- real_chance in W. pose proof (chance_upper Anyhow eq_refl s) as U.
    rewrite (sum_all _ _ anyhow_all) in U. pose proof (pos_INR s). unfold gap in *. simpl in W, Quick. nra.
  - apply finite_time_summable; auto. exists b. eauto using Rle_trans, mean_on_le_mean.
Qed.
End Quantities.
