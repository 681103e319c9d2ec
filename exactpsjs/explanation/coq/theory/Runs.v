(** * Subtrees that run side by side end as if they ran one after another *)
From ExactPSJS Require Export Semantics Sums.

Lemma tree_induction (P : tree -> Prop) :
  (forall a, P (Name a)) -> (forall ts, Forall P ts -> P (Tuple ts)) -> forall t, P t.
Proof. intros N T. fix IH 1. intros [a|ts]; [apply N | apply T]. induction ts; constructor; [apply IH | assumption]. Qed.
Lemma same_eq s t : same s t = true <-> s = t.
Proof.
  revert t. induction s as [a|ss IH] using tree_induction; intros [b|ts]; try easy.
  - simpl. rewrite Pos.eqb_eq. intuition congruence.
  - revert ts. induction IH as [|s ss H _ IH]; intros [|t ts]; try easy. specialize (IH ts). specialize (H t).
    simpl in *. destruct (same s t); [rewrite IH; intuition congruence|]. split; [easy|]. intros [= E _]. now apply H.
Qed.

Definition expect {A} (d : distribution A) (g : A -> R) := sum d (fun o => fst o * g (snd o)).
Lemma real_expected {A} (d : distribution A) g : Q2R (expected d g) = expect d (fun a => g a).
Proof. unfold expect. induction d as [|[p a] d IH]; simpl; rewrite ?Q2R_plus; reals; lra. Qed.
Lemma expect_surely {A} (a : A) g : expect (surely a) g = g a.
Proof. unfold expect. simpl. reals. lra. Qed.
Lemma expect_bind {A B} (d : distribution A) (h : A -> distribution B) g :
  expect (bind d h) g = expect d (fun a => expect (h a) g).
Proof.
  unfold expect, bind. rewrite sum_flat_map. termwise. intros [p a] _. rewrite sum_map. termwise. intros [q b] _. simpl. reals. lra.
Qed.
Lemma expect_ext {A} (d : distribution A) g h : (forall a, g a = h a) -> expect d g = expect d h.
Proof. intros H. f_equal. now extensionality a. Qed.
Lemma expect_linear {A} (d : distribution A) a g b h :
  expect d (fun o => a * g o + b * h o) = a * expect d g + b * expect d h.
Proof. unfold expect. termwise. intros. lra. Qed.
Lemma expect_flip {A} (d : distribution A) g : expect d g = - expect d (fun a => - g a).
Proof. enough (expect d g = -1 * expect d (fun a => - g a)) by lra. unfold expect. termwise. intros. lra. Qed.

(** [d] is a probability distribution, and [P] holds of all its outcomes. *)
Definition Proper_on {A} (P : A -> Prop) (d : distribution A) :=
  (forall o, In o d -> 0 <= Q2R (fst o) /\ P (snd o)) /\ expect d (fun _ => 1) = 1.
Lemma surely_proper {A} (P : A -> Prop) a : P a -> Proper_on P (surely a).
Proof. intros H. split; [|now rewrite expect_surely]. intros ? [<-|[]]. simpl. reals. split; [lra | auto]. Qed.
Lemma bind_proper {A B} (O : A -> Prop) (P : B -> Prop) (d : distribution A) h :
  Proper_on O d -> (forall a, O a -> Proper_on P (h a)) -> Proper_on P (bind d h).
Proof.
  intros [N T] H. split.
  - intros ? ([p a] & [? [All _]%H]%N & ([q b] & <- & []%All)%in_map_iff)%in_flat_map. simpl in *. reals. split; [nra | auto].
  - rewrite expect_bind. rewrite <- T at 1. apply sum_ext. now intros o [_ [_ ->]%H]%N.
Qed.
Lemma proper_weaken {A} (O P : A -> Prop) d : Proper_on O d -> (forall a, O a -> P a) -> Proper_on P d.
Proof. intros [N T] H. split; auto. intros o []%N. auto. Qed.
Lemma expect_le {A} P (d : distribution A) g h : Proper_on P d -> (forall a, P a -> g a <= h a) -> expect d g <= expect d h.
Proof. intros [N _] H. apply sum_le. intros o []%N. apply Rmult_le_compat_l; auto. Qed.
Lemma expect_constant {A} P (d : distribution A) c : Proper_on P d -> expect d (fun _ => c) = c.
Proof. intros [_ T]. transitivity (c * expect d (fun _ => 1)); [unfold expect; termwise; intros|rewrite T]; lra. Qed.

(** The cost that is being counted, and whether a run that is cut off [keeps] what it has paid, or counts as 0. *)
Class tally := { counted : resource }.
Class cutoff := { keeps : bool }.

(** A payoff depends on what has been paid so far. *)
Definition payoff := R -> R.
Definition floor {CU : cutoff} : payoff := fun w => if keeps then w else 0.
Definition at_most (u v : payoff) := forall w, 0 <= w -> u w <= v w.
Infix "<<=" := at_most (at level 70).
Definition Floored {CU : cutoff} {A} (F : A -> payoff) := forall a, floor <<= F a.
Definition compares (up : bool) (u v : payoff) := if up then u <<= v else v <<= u.
Lemma at_most_refl u : u <<= u. Proof. intros w _. lra. Qed.
Lemma at_most_trans u v z : u <<= v -> v <<= z -> u <<= z. Proof. intros A B w W. eapply Rle_trans; eauto. Qed.
Lemma compares_refl up u : compares up u u. Proof. destruct up; apply at_most_refl. Qed.
Lemma compares_trans up u v z : compares up u v -> compares up v z -> compares up u z.
Proof. destruct up; simpl; eauto using at_most_trans. Qed.
Lemma floor_grows {CU : cutoff} w a : 0 <= a -> floor w <= floor (w + a).
Proof. unfold floor. destruct keeps; lra. Qed.
Lemma real_added p ps c : Q2R (added (p :: ps) c) = p c + added ps c.
Proof. apply Q2R_plus. Qed.
Lemma real_none c : Q2R (added [] c) = 0.
Proof. apply real_0. Qed.
#[global] Hint Rewrite real_added real_none : real.

Section Runs.
Context {TA : tally}.
Variable m : model.

(** The rows are distributions, no rule pays less than 0, and the members of a join are terminal. *)
Definition model_ok := forallb (fun r =>
  forallb (fun o => qlt 0 (fst o) && qle 0 (snd (snd o) counted)) (snd r) && Qeq_bool (qsum (snd r) fst) 1 &&
  match fst r with Name _ => true | Tuple ts => forallb (terminal m) ts end) (rows m).
(** Each rule pays at least 1, so the cost is at least the time. *)
Definition timed := forallb (fun r => forallb (fun o => qle 1 (snd (snd o) counted)) (snd r)) (rows m).
Hypothesis OK : model_ok = true.

Lemma row_in t d : row m t = Some d -> In (t, d) (rows m).
Proof. unfold row. destruct find as [[]|] eqn:E; [|easy]. intros [= <-]. now apply find_some in E as [? <-%same_eq]. Qed.
Definition Charged (running : bool) (p : price) := 0 <= p counted /\ (timed = true -> running = true -> 1 <= p counted).
Lemma row_ok t d : row m t = Some d ->
  Proper_on (fun o => Charged true (snd o)) d /\ match t with Name _ => True | Tuple ts => forallb (terminal m) ts = true end.
Proof.
  intros I%row_in. pose proof (proj1 (forallb_forall _ _) OK _ I) as [[N T%Qeq_bool_iff%Qeq_eqR]%andb_prop J]%andb_prop.
  split; [|now destruct t]. clear J. split_checks. split.
  - intros o O. specialize (N o O). reals. split; [now left | split; auto]. unfold timed. intros All _. split_checks.
    specialize (All _ I). split_checks. specialize (All _ O). now reals.
  - rewrite real_sum, real_1 in T. rewrite <- T at 1. apply sum_ext. intros. apply Rmult_1_r.
Qed.
Lemma step_symbol t d : row m t = Some d -> step m t = d /\ terminal m t = false.
Proof. intros E. destruct t; simpl; now rewrite E. Qed.
Lemma step_proper t : Proper_on (fun o => Charged (negb (terminal m t)) (snd o)) (step m t).
Proof.
  assert (Charged false (added [])) as Nil by (split; [reals; lra | easy]).
  induction t as [a|ts IH] using tree_induction; cbn [step terminal]; destruct row eqn:E; try apply (row_ok _ _ E); [now apply surely_proper|].
  apply (bind_proper (fun os => Charged (negb (forallb (terminal m) ts)) (added (map snd os)))); [|intros; now apply surely_proper].
  clear E. induction IH as [|t ts H _ IH]; cbn [map independent]; [now apply surely_proper|].
  apply (bind_proper _ _ _ _ H). intros o [? First]. apply (bind_proper _ _ _ _ IH). intros os [? Rest]. apply surely_proper.
  cbn [map forallb]. split; reals; [lra|]. rewrite negb_andb. intros T [?%First|?%Rest]%orb_prop; auto; lra.
Qed.
Lemma terminal_tuple ts : row m (Tuple ts) = None -> terminal m (Tuple ts) = forallb (terminal m) ts.
Proof. intros E. simpl. now rewrite E. Qed.
Lemma running_tuple ts : forallb (terminal m) ts = false -> row m (Tuple ts) = None.
Proof. intros N. destruct row eqn:E; auto. apply row_ok in E as [_ E]. congruence. Qed.

(** The mean payoff after one step of a tree, and of a list of trees. *)
Definition next t (F : tree -> payoff) : payoff := fun w => expect (step m t) (fun o => F (fst o) (w + snd o counted)).
Fixpoint all_next ts (F : list tree -> payoff) :=
  match ts with [] => F [] | t :: ts => next t (fun u => all_next ts (fun us => F (u :: us))) end.

Lemma next_mono t F H : (forall u, F u <<= H u) -> next t F <<= next t H.
Proof. intros L w W. apply (expect_le _ _ _ _ (step_proper t)). intros o []. apply L. lra. Qed.
Lemma next_swap s t F : next s (fun u => next t (F u)) = next t (fun v => next s (fun u => F u v)).
Proof.
  extensionality w. unfold next, expect. erewrite sum_ext by (intros; apply sum_scale). rewrite sum_swap.
  termwise. intros a _. termwise. intros b _. rewrite !Rplus_assoc, (Rplus_comm (snd (snd a) counted)). lra.
Qed.
Lemma next_tuple ts F : row m (Tuple ts) = None -> next (Tuple ts) F = all_next ts (fun us => F (Tuple us)).
Proof.
  intros E. extensionality w. unfold next. cbn [step]. rewrite E, expect_bind. clear E.
  rewrite (expect_ext _ _ _ (fun os => expect_surely (Tuple (map fst os), added (map snd os)) _)).
  cbn [fst snd]. generalize Tuple. revert w.
  induction ts as [|t ts IH]; intros w g; cbn [map independent all_next]; [rewrite expect_surely; cbn [map]; f_equal; reals; lra|].
  rewrite expect_bind. apply expect_ext. intros o. rewrite <- (IH _ (fun us => g (fst o :: us))), expect_bind.
  apply expect_ext. intros os. rewrite expect_surely. cbn [map]. f_equal. reals. lra.
Qed.
Lemma next_terminal t F : terminal m t = true -> next t F = F t.
Proof.
  revert F. induction t as [a|ts IH] using tree_induction; intros F T.
  - extensionality w. unfold next. simpl in *. destruct row; [easy|]. rewrite expect_surely. cbn [fst snd]. f_equal. reals. lra.
  - simpl in T. destruct (row m (Tuple ts)) eqn:E; [easy|]. rewrite next_tuple by auto. clear E. generalize Tuple.
    induction IH as [|t ts H _ IH]; intros g; simpl in *; auto. apply andb_prop in T as [].
    rewrite H by auto. now apply (IH ltac:(auto) (fun us => g (t :: us))).
Qed.
Lemma all_next_mono ts F H : (forall us, F us <<= H us) -> all_next ts F <<= all_next ts H.
Proof. revert F H. induction ts; simpl; auto using next_mono. Qed.

Context {CU : cutoff}.
Lemma next_floor up t : (up = true -> keeps = false) -> compares up (next t (fun _ => floor)) floor.
Proof.
  intros K. destruct up; intros w _; rewrite <- (expect_constant _ _ (floor w) (step_proper t)); apply (expect_le _ _ _ _ (step_proper t)); intros o [].
  - unfold floor. rewrite K; auto. lra.
  - now apply floor_grows.
Qed.

(** The mean payoff when the runs are cut off after [s] steps. *)
Fixpoint ends s t (F : tree -> payoff) :=
  match s with O => if terminal m t then F t else floor | S s => next t (fun u => ends s u F) end.
Fixpoint all_end s ts (F : list tree -> payoff) :=
  match ts with [] => F [] | t :: ts => ends s t (fun u => all_end s ts (fun us => F (u :: us))) end.

Lemma ends_terminal s t F : terminal m t = true -> ends s t F = F t.
Proof. intros T. induction s; simpl; [now rewrite T | now rewrite next_terminal]. Qed.
Lemma ends_mono s t F H : (forall u, terminal m u = true -> F u <<= H u) -> ends s t F <<= ends s t H.
Proof. intros L. revert t. induction s; intros t; simpl; [destruct terminal eqn:T|]; auto using at_most_refl, next_mono. Qed.
Lemma ends_floored s t F : Floored F -> floor <<= ends s t F.
Proof.
  intros N. revert t. induction s; intros t; simpl; [destruct terminal; auto using at_most_refl|].
  eapply at_most_trans; [now apply (next_floor false t) | now apply next_mono].
Qed.
Lemma ends_grows s s' t F : Floored F -> (s <= s')%nat -> ends s t F <<= ends s' t F.
Proof.
  intros N. revert s' t. induction s; intros s' t L.
  - simpl. destruct terminal eqn:T; [rewrite ends_terminal|]; auto using at_most_refl, ends_floored.
  - destruct s'; [lia|]. apply next_mono. intros. apply IHs. lia.
Qed.
(** Side by side, a tree pays while its sibling is cut off. So one direction needs that this does not count. *)
Lemma ends_swap up s t t' F : (up = true -> keeps = false) ->
  compares up (next t' (fun v => ends s t (fun u => F u v))) (ends s t (fun u => next t' (F u))).
Proof.
  intros K. revert t. induction s; intros t; simpl; [destruct terminal; [apply compares_refl | now apply next_floor]|].
  rewrite next_swap. destruct up; apply next_mono; intros; apply IHs.
Qed.
Lemma ends_swap_all up s t ts F : (up = true -> keeps = false) ->
  compares up (all_next ts (fun vs => ends s t (fun u => F u vs))) (ends s t (fun u => all_next ts (F u))).
Proof.
  intros K. revert F. induction ts; intros F; simpl; [apply compares_refl|]. eapply compares_trans; [|now apply ends_swap].
  destruct up; apply next_mono; intros v; apply (IHts (fun u vs => F u (v :: vs))).
Qed.
Lemma all_end_step up s ts F : (up = true -> keeps = false) -> compares up (all_next ts (fun us => all_end s us F)) (all_end (S s) ts F).
Proof.
  intros K. revert F. induction ts; intros F; [apply compares_refl|]. cbn [all_next all_end ends].
  assert (forall t, compares up (all_next ts (fun vs => ends s t (fun u => all_end s vs (fun us => F (u :: us)))))
                                (ends s t (fun u => all_end (S s) ts (fun us => F (u :: us))))) as H.
  { intros t. eapply compares_trans; [now apply ends_swap_all|]. destruct up; apply ends_mono; intros; apply IHts. }
  destruct up; apply next_mono, H.
Qed.
Lemma all_end_terminal s ts F : forallb (terminal m) ts = true -> all_end s ts F = F ts.
Proof. revert F. induction ts; simpl; auto. intros F []%andb_prop. now rewrite ends_terminal, IHts. Qed.
Lemma all_end_running ts F : forallb (terminal m) ts = false -> all_end 0 ts F = floor.
Proof. revert F. induction ts; simpl; [easy|]. destruct terminal; auto. Qed.
Lemma all_end_last s ts t F : all_end s (ts ++ [t]) F = all_end s ts (fun us => ends s t (fun u => F (us ++ [u]))).
Proof. revert F. induction ts; intros F; simpl; auto. f_equal. extensionality u. apply IHts. Qed.

Theorem split_upper s s' ts F : keeps = false -> Floored F -> (s <= s')%nat ->
  ends s (Tuple ts) F <<= all_end s ts (fun us => ends s' (Tuple us) F).
Proof.
  intros K N. revert ts. induction s; intros ts L; destruct (forallb (terminal m) ts) eqn:T.
  1, 3: rewrite all_end_terminal; auto using ends_grows.
  - rewrite all_end_running by auto. cbn [ends]. rewrite terminal_tuple, T; auto using running_tuple, at_most_refl.
  - eapply at_most_trans; [|now apply (all_end_step true)]. cbn [ends].
    rewrite next_tuple by auto using running_tuple. apply all_next_mono. intros. apply IHs. lia.
Qed.
Theorem split_lower s s' ts F : Floored F -> all_end s ts (fun us => ends s' (Tuple us) F) <<= ends (s + s') (Tuple ts) F.
Proof.
  intros N. revert ts. induction s; intros ts; destruct (forallb (terminal m) ts) eqn:T.
  1, 3: rewrite all_end_terminal by auto; apply ends_grows; auto; lia.
  - rewrite all_end_running; auto using ends_floored.
  - eapply at_most_trans; [now apply (all_end_step false)|]. cbn [ends Nat.add].
    rewrite next_tuple by auto using running_tuple. now apply all_next_mono.
Qed.

Lemma paid_after r o : Q2R (paid (after m r o) counted) = paid r counted + snd o counted.
Proof. cbn [after paid]. reals. lra. Qed.
Lemma extend_ends s r F :
  expect (extend m s r) (fun r => ends 0 (now r) F (paid r counted)) = ends s (now r) F (paid r counted).
Proof.
  revert r. induction s; intros r; cbn [extend]; [now rewrite expect_surely|].
  rewrite expect_bind. apply expect_ext. intros o. now rewrite IHs, paid_after.
Qed.
End Runs.
