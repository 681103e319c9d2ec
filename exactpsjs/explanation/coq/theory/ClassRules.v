(** * The rules that compare a class with 1

    Nodes have weights [w], and exits [at_exit]. The drift rules are the general case. With exits of weight 0,
    [falling_rule] is [subcritical] and [branching], and [rising_rule] is [infinite_work] and [supercritical]. *)
From ExactPSJS Require Export BlockRules.

Section ClassRules.
Context {NU : numbers}.

(** ** An upper bound on the mean of some values, whose probabilities are not known exactly *)
Definition lottery := list (factor * scalar).
Definition weighted f (sure : bool) (l : lottery) := nsum l (fun t =>
  let above := nmul (num_at (upper f) (fst t)) (nmax n0 (snd t)) in
  if sure then nadd above (nmul (num_at (lower f) (fst t)) (nmin n0 (snd t))) else above).
Definition largest (sure : bool) (l : lottery) :=
  fold_right (fun t => nmax (snd t)) (if sure then hd n0 (map snd l) else n0) l.
Definition mean_bound f sure l := nmin (weighted f sure l) (largest sure l).

Lemma largest_sound sure (l : lottery) : (forall t, In t l -> snd t <= largest sure l) /\ (sure = false -> 0 <= largest sure l).
Proof.
  unfold largest. split; [generalize (if sure then hd n0 (map snd l) else n0) | intros ->];
    induction l; simpl; try easy; intros; reals; try lra; [|extremes].
  destruct H as [->|I]; [|specialize (IHl s t I)]; extremes.
Qed.

Context {G : graph} {WF : wellformed}.
Variable f : facts.
Hypothesis HF : True_facts f.
Notation M := (offspring mu).

Definition average x (l : lottery) := sum l (fun t => at_point x (fst t) * snd t).
Definition total x (l : lottery) := sum l (fun t => at_point x (fst t)).
(** [x] is at most [mu]. For a bound that may count on [n] being sure, it is [mu]. *)
Definition Under (sure : bool) x n := (forall k, 0 <= x k <= mu k) /\ (sure = true -> x = mu /\ Sure n).
Definition Lottery (sure : bool) x l := (forall t, In t l -> 0 <= at_point x (fst t)) /\ total x l <= 1 /\
  (sure = true -> l = [] \/ total x l = 1).

Lemma below_largest sure x l : Lottery sure x l ->
  sum l (fun t => at_point x (fst t) * snd t) <= sum l (fun t => at_point x (fst t) * largest sure l) <= largest sure l.
Proof.
  intros (P & T & S). destruct (largest_sound sure l) as [L N]. split.
  - termwise. intros t I. apply Rmult_le_compat_l; auto.
  - rewrite <- sum_scale_r. fold (total x l). destruct sure; [|specialize (N eq_refl); nra].
    destruct (S eq_refl) as [->|E]; [unfold total, largest; simpl; reals | rewrite E]; lra.
Qed.
Lemma mean_bound_sound sure x n l : Under sure x n -> Lottery sure x l -> average x l <= mean_bound f sure l.
Proof.
  intros [X S] L. unfold mean_bound, weighted, average. reals. apply Rmin_glb; [|apply below_largest in L; lra].
  termwise. intros t ?%(proj1 L).
  assert (at_point x (fst t) <= num_at (upper f) (fst t)).
  { destruct (fst t); simpl; [reals; lra|]. specialize (X k). pose proof (upper_sound HF k). lra. }
  destruct sure; reals; [|extremes; nra]. destruct S as [-> _]; auto.
  enough (num_at (lower f) (fst t) <= at_point mu (fst t)) by (extremes; nra).
  destruct (fst t); simpl; [reals; lra | apply (lower_sound HF)].
Qed.
Lemma under_mu sure n : (sure = true -> Sure n) -> Under sure mu n.
Proof. split; auto. intros k. pose proof (mu_nonneg k). lra. Qed.
Lemma under_mass sure x n m : Under sure x n -> mass x m <= 1.
Proof.
  intros [X _]. pose proof (gap_nonneg m). unfold gap in *. enough (mass x m <= mass mu m) by lra.
  apply weigh_mono. intros. split; [apply X | lra].
Qed.

Definition outcomes (at_exit : exit -> scalar) n : lottery := map (fun e => (Unknown (n, e), at_exit e)) (exits n).
Lemma outcomes_sound (at_exit : exit -> scalar) sure x n : Under sure x n ->
  weigh x n (fun e => at_exit e) <= mean_bound f sure (outcomes at_exit n).
Proof.
  intros U. eapply Rle_trans; [|apply (mean_bound_sound _ _ _ _ U)]; unfold Lottery, average, total, outcomes;
    rewrite sum_map; [apply Rle_refl|]. simpl. rewrite <- mass_sum. repeat split; eauto using under_mass.
  - intros t (e & <- & _)%in_map_iff. apply U.
  - intros [-> ?]%(proj2 U). auto using sure_mass.
Qed.

Section Weights.
Variables (w : node -> scalar) (at_exit : exit -> scalar).

(** What each branch weighs, less the exit that it consumes; and what a node weighs, less its child. *)
Definition gains n : lottery := map (fun b => (fst b, nsub (w (snd b)) (num_along (fun k => at_exit (snd k)) (fst b)))) (branches n).
Definition carried n := nadd (nsum (results n) at_exit) (nsum (children n) w).
Definition room n := nsub (w n) (carried n).
Definition loss x n := room n - average x (gains n).
(** The weight of a node, less the mean weight of its exit. *)
Definition excess x n := w n - weigh x n (fun e => at_exit e).

Lemma excess_equation x n : excess (equation x) n = offspring x (excess x) n + loss x n.
Proof.
  unfold excess, offspring, loss, room, carried, average, gains. rewrite weigh_equation, sum_map, <- sum_minus. reals.
  assert (sum (children n) (fun c => weigh x c (fun e => at_exit e)) =
          sum (branches n) (fun b => at_point x (fst b) * num_along (fun k => at_exit (snd k)) (fst b))) as ->.
  { unfold children, branches. destruct kind_of; rewrite ?sum_map; simpl; auto; [|unfold weigh; lra].
    rewrite sum_zero; auto. intros. reals. lra. }
  match goal with |- _ - (_ + ?a) = _ - ?b + ?c + (_ - ?d) => enough (a + c = b + d) by lra end.
  termwise. intros. cbn [fst snd]. reals. lra.
Qed.
Lemma excess_fixed n : excess mu n = M (excess mu) n + loss mu n.
Proof. now rewrite <- excess_equation, mu_fixed. Qed.
Lemma gains_total x n : total x (gains n) = sum (branches n) (fun b => at_point x (fst b)).
Proof. unfold total, gains. now rewrite sum_map. Qed.
Lemma gains_lottery sure x n : Under sure x n -> Lottery sure x (gains n).
Proof.
  intros U. pose proof (total_weight x n) as T. rewrite <- gains_total in T. repeat split.
  - intros t (b & <- & B)%in_map_iff. apply (weight_nonneg _ n b); auto. apply U.
  - assert (0 <= sum (results n) (fun _ => 1)) by (termwise; intros; lra).
    enough (0 <= sum (children n) (fun c => 1 - mass x c)) by lra. termwise. intros c _. pose proof (under_mass _ _ _ c U). lra.
  - intros [-> S]%(proj2 U). rewrite (sum_zero (children n)) in T.
    + unfold results, gains, branches in *. destruct kind_of; auto; right; simpl in T; lra.
    + intros c C%child_successor. rewrite sure_mass; [lra | eauto using sure_down].
Qed.

Definition never_gains sure n := nle (mean_bound f sure (gains n)) (room n).
Definition outweighs sure n := nle (mean_bound f sure (outcomes at_exit n)) (w n).
Definition loses sure n :=
  let l := gains n in let top := largest sure l in
  nlt (mean_bound f sure l) (room n) || nle top (room n) && existsb (fun t => nlt (snd t) top) l.
Definition waits (inside : table unit) n :=
  nle (largest false (gains n)) (room n) && nlt n0 (room n) && existsb (has inside) (children n).

Lemma never_gains_sound sure x n : Under sure x n -> never_gains sure n = true -> 0 <= loss x n.
Proof. intros U H%nle_sound. pose proof (mean_bound_sound _ _ _ _ U (gains_lottery _ _ _ U)). unfold loss. lra. Qed.
Lemma outweighs_sound sure x n : Under sure x n -> outweighs sure n = true -> 0 <= excess x n.
Proof. intros U%(outcomes_sound at_exit) H%nle_sound. unfold excess. lra. Qed.
Lemma loses_sound sure n : (sure = true -> Sure n) -> loses sure n = true -> 0 < loss mu n.
Proof.
  intros U%under_mu. pose proof (gains_lottery _ _ _ U) as L. unfold loss.
  intros [H%nlt_sound|[H%nle_sound (t & I & Less%nlt_sound)%existsb_exists]%andb_prop]%orb_prop.
  - pose proof (mean_bound_sound _ _ _ _ U L). lra.
  - assert (0 < at_point mu (fst t)) by (apply in_map_iff in I as (b & <- & B); apply (weight_positive _ _ B)).
    pose proof (sum_gap (gains n) (fun t => at_point mu (fst t) * snd t)
      (fun t => at_point mu (fst t) * largest sure (gains n)) t) as Gap.
    pose proof (below_largest _ _ _ L). unfold average. lapply Gap; [intros Gap'; specialize (Gap' I); nra|].
    intros u J. apply Rmult_le_compat_l; [now apply L | now apply largest_sound].
Qed.
Lemma waits_sound C n : waits (set_of C) n = true -> exists c, In c C /\ (Sure c \/ 0 < loss mu n).
Proof.
  intros [[Top%nle_sound Pos%nlt_sound]%andb_prop (c & I & K%in_set)%existsb_exists]%andb_prop. exists c. split; auto.
  destruct (Rle_lt_dec (gap mu c) 0) as [|Gap]; auto. right. rewrite val_lit, real_0 in Pos.
  destruct (below_largest false mu (gains n)) as [L _]; [now apply gains_lottery, under_mu|].
  rewrite <- sum_scale_r in L. fold (total mu (gains n)) in L.
  assert (total mu (gains n) = mass mu c) as E.
  { pose proof (total_weight mu n) as T. rewrite gains_total. unfold children, results in *.
    destruct kind_of; try easy. destruct I as [<-|[]]. simpl in T. lra. }
  pose proof (mass_nonneg mu c mu_nonneg). unfold loss, average, gap in *. rewrite E in L. nra.
Qed.

(** No node of the class [C] gains weight on average, and the nodes [D] below it outweigh their exits. *)
Definition weights_ok sure C D :=
  let both := set_of (C ++ D) in let below := set_of D in
  connected successors C && forallb (fun n => never_gains sure n && forallb (has both) (successors n)) C &&
  forallb (fun n => outweighs sure n || never_gains sure n && forallb (fun m => Pos.ltb m n && has below m) (successors n)) D.
Lemma weights_spec sure C D : weights_ok sure C D = true -> Connected successors C /\
  (forall n, In n C -> never_gains sure n = true /\ incl (successors n) (C ++ D)) /\
  (forall n, In n D -> outweighs sure n = true \/ never_gains sure n = true /\ (forall m, In m (successors n) -> (m < n)%positive) /\ incl (successors n) D).
Proof.
  intros [[Conn%connected_sound HC]%andb_prop HD]%andb_prop. split_checks. split; auto. split.
  - intros n H%HC. split_checks. split; auto. intros m ?. apply in_set. auto.
  - intros n [|H]%HD%orb_prop; auto. right. split_checks. split; auto.
    split; intros m [?%Pos.ltb_lt ?%in_set]%H0%andb_prop; auto.
Qed.

Definition falling_rule C D :=
  let inside := set_of C in
  let below t := forallb (fun m => has inside m || has f (t m)) (flat_map successors C) in
  provided weights_ok false C D && forallb (fun n => nle n0 (w n)) (C ++ D) conclude
  let strict := existsb (loses false) C in
  (provided (strict || existsb (waits inside) C) && below IsSure conclude flags IsSure C) ++
  (provided strict && below IsFinite conclude flags IsFinite C).

Lemma falling_rule_sound C D : Sound (falling_rule C D).
Proof.
  apply sound_if. intros [(Conn & HC & HD)%weights_spec W0]%andb_prop. split_checks.
  assert (forall t n, Under false (iterate t) n) as U by (split; [apply iterate_le_mu | easy]).
  assert (forall t n, In n (C ++ D) -> 0 <= excess (iterate t) n) as Iterates.
  { induction t; intros n I.
    - apply W0 in I. reals. unfold excess, weigh. rewrite sum_zero; simpl; intros; lra.
    - assert (outweighs false n = true \/ never_gains false n = true /\ incl (successors n) (C ++ D)) as [|[L Next]].
      { apply in_app_or in I as [?%HC|?%HD]; intuition. }
      + eauto using outweighs_sound.
      + simpl. rewrite excess_equation. apply Rplus_le_le_0_compat; [|eauto using never_gains_sound].
        apply Rplus_le_le_0_compat; termwise; intros.
        * auto using child_successor.
        * apply Rmult_le_pos; eauto using weight_nonneg, iterate_nonneg, branch_successor. }
  assert (forall n, In n (C ++ D) -> 0 <= excess mu n) as E0.
  { intros n I. unfold excess in *. enough (weigh mu n (fun e => at_exit e) <= w n) by lra.
    eapply cv_le; [apply weigh_cv; intros; apply mu_cv|]. intros t. specialize (Iterates t n I). simpl. lra. }
  assert (forall n, In n C -> 0 <= loss mu n <= excess mu n - M (only C (excess mu)) n) as Row.
  { intros n [L Next]%HC. split; [now apply (never_gains_sound false), L; apply under_mu|]. rewrite excess_fixed.
    lapply (matrix_mono mean_matrix (only C (excess mu)) (excess mu) n); [lra|].
    intros m ?. unfold only. destruct has; [lra | auto]. }
  assert (forall n, In n C -> 0 < loss mu n -> Margin (A := M) C 1) as Strict.
  { intros n I L. apply (margin_from_one_row mean_matrix C 1 (excess mu) n); auto with datatypes;
      [intros m ?%Row | apply Row in I]; lra. }
  assert (existsb (loses false) C = true -> Margin (A := M) C 1) as Loses.
  { intros (n & I & L%loses_sound)%existsb_exists; [eauto | easy]. }
  assert (forall (t : node -> topic) (P : node -> Prop), (forall m, has f (t m) = true -> P m) ->
    forallb (fun m => has (set_of C) m || has f (t m)) (flat_map successors C) = true ->
    forall n m, In n C -> In m (successors n) -> In m C \/ P m) as Below.
  { intros t P Known H n m I E. split_checks. lapply (H m); [intros [?%in_set|]%orb_prop; auto | apply in_flat_map; eauto]. }
  apply sound_app; apply sound_if; intros [Check B]%andb_prop; apply sound_map.
  - pose proof (Below _ _ (known_sure HF) B).
    apply orb_prop in Check as [|(n & I & (c & K & [S|L])%waits_sound)%existsb_exists].
    1, 3: apply subcritical_sure; eauto. intros m J. now apply (sure_class C c).
  - apply subcritical_finite; auto. apply (Below _ _ (known_finite HF) B).
Qed.

(** Here the weights are negated, so that a loss is a rise. One node must outweigh its exit before the negation. *)
Definition rises C D := weights_ok true C D &&
  existsb (fun n => nlt (mean_bound f false (outcomes (fun e => nopp (at_exit e)) n)) (nopp (w n))) C.

Lemma rises_sound C D : rises C D = true -> (forall n, In n C -> Sure n) ->
  Critical C /\ (existsb (loses true) C = true -> ~ Sure root).
Proof.
  intros [(Conn & HC & HD)%weights_spec (n0 & I0 & Sheds%nlt_sound)%existsb_exists]%andb_prop S.
  assert (forall n, In n D -> Sure n -> 0 <= excess mu n) as E0.
  { intros n. induction n as [n IH] using (induction_ltof1 _ Pos.to_nat).
    intros I Sn. pose proof (under_mu true n (fun _ => Sn)) as U.
    destruct (HD n I) as [|(L & Earlier & Next)]; [eauto using outweighs_sound|].
    rewrite excess_fixed.
    apply Rplus_le_le_0_compat; eauto using never_gains_sound. apply (keeps_sign _ _ mean_matrix).
    intros m E. apply IH; eauto using sure_down. apply Pos2Nat.inj_lt; auto. }
  set (y := fun n => Rmax 0 (- excess mu n)).
  assert (forall n, 0 <= only C y n) as Y0 by (intros; apply only_nonneg; intros; apply Rmax_l).
  assert (forall n, In n C -> 0 <= loss mu n /\ 0 <= M (only C y) n /\ loss mu n - excess mu n <= M (only C y) n) as Row.
  { intros n I. destruct (HC n I) as [L Next]. split; [apply (never_gains_sound true), L; apply under_mu; auto|].
    split; [apply (keeps_sign _ _ mean_matrix); auto|]. rewrite excess_fixed.
    lapply (matrix_le mean_matrix 1 (only C y) 0 y (-1) (excess mu) n); [lra|]. intros m E. unfold only.
    destruct (set_spec C m); [unfold y; extremes|]. destruct (in_app_or _ _ _ (Next m E)) as [|J]; [easy|].
    specialize (E0 m J (sure_down _ _ E (S n I))). lra. }
  assert (0 < y n0) as P0.
  { pose proof (outcomes_sound (fun e => nopp (at_exit e)) false mu n0 (under_mu false n0 ltac:(easy))) as B.
    replace (weigh mu n0 _) with (-1 * weigh mu n0 (fun e => at_exit e)) in B by (unfold weigh; termwise; intros; reals; lra).
    rewrite val_opp in Sheds. unfold y, excess. extremes. }
  assert (forall n, In n C -> 0 <= y n <= M (only C y) n) as Weak by (intros n ?%Row; unfold y at 1 2; extremes).
  split; [exists y, n0; auto|]. intros (n1 & I1 & L%loses_sound)%existsb_exists; auto.
  destruct (classic (exists n, In n C /\ y n < M (only C y) n)) as [(n & I & Strict)|None].
  - apply (supercritical_leaks C n); auto. apply (margin_from_one_row mean_matrix C (-1) y n); auto; try lra; intros m ?%Weak; lra.
  - assert (forall n, In n C -> M (only C y) n <= y n) as Level by (intros n I; apply Rnot_lt_le; eauto).
    assert (0 < y n1) as P1.
    { apply (connected_backwards successors C (fun n => 0 < y n) Conn) with n0; auto. intros n m I J E P.
      eapply Rlt_le_trans; [apply (keeps_positive _ _ mean_matrix (only C y) n m) | ]; auto. now rewrite only_in. }
    specialize (Level n1 I1). specialize (Row n1 I1). exfalso. revert P1 Level. unfold y at 1 3. extremes.
Qed.

Definition rising_rule C D :=
  provided rises C D conclude
  (provided forallb (fun n => has f (Pays n)) C conclude [(Endless, n0)]) ++ (provided existsb (loses true) C conclude [(Leaks, n0)]).

Lemma rising_rule_sound C D : Sound (rising_rule C D).
Proof.
  apply sound_if. intros H. pose proof (fun S => rises_sound C D H (fun n _ => sure_everywhere n S)) as R.
  apply sound_app; apply sound_if; intros L; apply sound_one; simpl; [|tauto].
  split_checks. intros F. apply (critical_endless C); auto using (known_paying HF). apply R, F.
Qed.

Definition top_block C B :=
  let inside := set_of B in let class := set_of C in
  connected uses B && forallb (fun k => has f (PaysOn k) && member (snd k) (exits (fst k)) && has class (fst k)) B &&
  forallb (fun k => has inside k || negb (existsb (has inside) (uses k))) (flat_map unknowns_of C).
Definition critical_blocks_rule C D (blocks : list (list unknown)) :=
  provided rises C D && forallb (fun n => has f (IsSure n)) C conclude
  flat_map (fun B => provided top_block C B conclude flags ZetaInfinite B) blocks.

Lemma critical_blocks_rule_sound C D blocks : Sound (critical_blocks_rule C D blocks).
Proof.
  apply sound_if. intros [R Known]%andb_prop fact (B & _ & I)%in_flat_map. revert fact I. apply sound_if.
  intros [[Conn%connected_sound Members]%andb_prop Top]%andb_prop. split_checks.
  assert (forall n, In n C -> Sure n) as S by auto using (known_sure HF).
  apply sound_map. intros k K Sum. apply (critical_block C B k); auto.
  - apply andb_prop in R as [R%weights_spec _]. apply R.
  - apply (rises_sound C D R S).
  - intros [n e] j N V J InB. lapply (Top (n, e)).
    + intros [?%in_set|Unused%negb_true_iff]%orb_prop; auto. apply not_true_iff_false in Unused. destruct Unused.
      apply existsb_exists. exists j. now rewrite in_set.
    + apply in_flat_map. exists n. split; auto. now apply in_map.
  - intros j [[[? ?]%(known HF) ?%in_member]%andb_prop ?%in_set]%Members%andb_prop. auto.
  - intros j J. apply (Conn Summable) with k; eauto using summable_uses.
Qed.
End Weights.
End ClassRules.
