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

(** [d] is a probability distribution, and [P] holds of all its outcomes. *)
Definition Proper_on {A} (P : A -> Prop) (d : distribution A) :=
  (forall o, In o d -> 0 <= Q2R (fst o) /\ P (snd o)) /\ expect d (fun _ => 1) = 1.
Lemma surely_proper {A} (P : A -> Prop) a : P a -> Proper_on P (surely a).
Proof. intros H. split; [|now rewrite expect_surely]. intros ? [<-|[]]. simpl. reals. split; [lra | auto]. Qed.
Lemma bind_proper {A B} (P : B -> Prop) (d : distribution A) h :
  Proper_on (fun _ => True) d -> (forall a, Proper_on P (h a)) -> Proper_on P (bind d h).
Proof.
  intros [N T] H. split; [|rewrite expect_bind; rewrite <- T at 1; apply expect_ext; intros; apply H].
  intros ? ([p a] & [? _]%N & ([q b] & <- & []%H)%in_map_iff)%in_flat_map. simpl in *. reals. split; [nra | auto].
Qed.
Lemma expect_le {A} P (d : distribution A) g h : Proper_on P d -> (forall a, P a -> g a <= h a) -> expect d g <= expect d h.
Proof. intros [N _] H. apply sum_le. intros o []%N. apply Rmult_le_compat_l; auto. Qed.
Lemma expect_constant {A} P (d : distribution A) c : Proper_on P d -> expect d (fun _ => c) = c.
Proof. intros [_ T]. transitivity (c * expect d (fun _ => 1)); [unfold expect; termwise; intros|rewrite T]; lra. Qed.

(** A payoff depends on the work done so far. *)
Definition payoff := nat -> R.
Definition nothing : payoff := fun _ => 0.
Definition at_most (u v : payoff) := forall w, u w <= v w.
Infix "<<=" := at_most (at level 70).
Definition Nonneg {A} (F : A -> payoff) := forall a, nothing <<= F a.
Lemma at_most_refl u : u <<= u. Proof. intros w. lra. Qed.
Lemma at_most_trans u v z : u <<= v -> v <<= z -> u <<= z. Proof. intros A B w. eapply Rle_trans; eauto. Qed.

(** The rows are distributions, and the members of a join are terminal. *)
Definition model_ok m := forallb (fun r =>
  forallb (fun o => qle 0 (fst o)) (snd r) && Qeq_bool (qsum (snd r) fst) 1 &&
  match fst r with Name _ => true | Tuple ts => forallb (terminal m) ts end) (rows m).

Section Runs.
Variable m : model.
Hypothesis OK : model_ok m = true.

Lemma row_in t d : row m t = Some d -> In (t, d) (rows m).
Proof. unfold row. destruct find as [[]|] eqn:E; [|easy]. intros [= <-]. now apply find_some in E as [? <-%same_eq]. Qed.
Lemma row_ok t d : row m t = Some d ->
  Proper_on (fun _ => True) d /\ match t with Name _ => True | Tuple ts => forallb (terminal m) ts = true end.
Proof.
  intros I%row_in. apply (proj1 (forallb_forall _ _) OK) in I as [[N T%Qeq_bool_iff%Qeq_eqR]%andb_prop J]%andb_prop.
  split; [|now destruct t]. clear J. split_checks. split; [intros o ?%N; now reals|].
  rewrite real_sum, real_1 in T. rewrite <- T at 1. apply sum_ext. simpl. intros. lra.
Qed.
Lemma step_symbol t d : row m t = Some d -> step m t = d /\ front m t = 1%nat.
Proof. intros E. destruct t; simpl; now rewrite E. Qed.
Lemma step_proper t : Proper_on (fun _ => True) (step m t).
Proof.
  induction t as [a|ts IH] using tree_induction; simpl; destruct row eqn:E; try apply (row_ok _ _ E); auto using surely_proper.
  apply bind_proper; auto using surely_proper. clear E. induction IH; cbn [map independent]; auto using surely_proper, bind_proper.
Qed.
Lemma terminal_tuple ts : row m (Tuple ts) = None -> terminal m (Tuple ts) = forallb (terminal m) ts.
Proof.
  intros E. unfold terminal. simpl. rewrite E. clear E. induction ts as [|t ts IH]; simpl; auto. rewrite <- IH. now destruct (front m t).
Qed.
Lemma running_tuple ts : forallb (terminal m) ts = false -> row m (Tuple ts) = None.
Proof. intros N. destruct row eqn:E; auto. apply row_ok in E as [_ E]. congruence. Qed.

(** The mean payoff after one step of a tree, and of a list of trees. *)
Definition next t (F : tree -> payoff) : payoff := fun w => expect (step m t) (fun u => F u (w + front m t)%nat).
Fixpoint all_next ts (F : list tree -> payoff) :=
  match ts with [] => F [] | t :: ts => next t (fun u => all_next ts (fun us => F (u :: us))) end.

Lemma next_mono t F H : (forall u, F u <<= H u) -> next t F <<= next t H.
Proof. intros L w. apply (expect_le _ _ _ _ (step_proper t)). intros. apply L. Qed.
Lemma next_nothing t : next t (fun _ => nothing) = nothing.
Proof. extensionality w. apply (expect_constant _ _ 0 (step_proper t)). Qed.
Lemma next_swap s t F : next s (fun u => next t (F u)) = next t (fun v => next s (fun u => F u v)).
Proof.
  extensionality w. unfold next, expect. erewrite sum_ext by (intros; apply sum_scale). rewrite sum_swap.
  termwise. intros. termwise. intros. replace (w + front m t + front m s)%nat with (w + front m s + front m t)%nat by lia. lra.
Qed.
Lemma next_tuple ts F : row m (Tuple ts) = None -> next (Tuple ts) F = all_next ts (fun us => F (Tuple us)).
Proof.
  intros E. extensionality w. unfold next. cbn [step front]. rewrite E, expect_bind. clear E.
  rewrite (expect_ext _ _ _ (fun us => expect_surely (Tuple us) _)). generalize Tuple. revert w.
  induction ts as [|t ts IH]; intros w g; cbn [map independent all_next]; [rewrite expect_surely; f_equal; simpl; lia|].
  rewrite expect_bind. apply expect_ext. intros u. rewrite <- (IH _ (fun us => g (u :: us))), expect_bind.
  apply expect_ext. intros us. rewrite expect_surely. f_equal. simpl. lia.
Qed.
Lemma next_terminal t F : terminal m t = true -> next t F = F t.
Proof.
  revert F. induction t as [a|ts IH] using tree_induction; intros F T.
  - extensionality w. unfold next, terminal in *. simpl in *. destruct row; [easy|]. rewrite expect_surely. f_equal. lia.
  - destruct (row m (Tuple ts)) eqn:E; [unfold terminal in T; simpl in T; now rewrite E in T|].
    rewrite next_tuple by auto. rewrite terminal_tuple in T by auto. clear E. generalize Tuple.
    induction IH as [|t ts H _ IH]; intros g; simpl in *; auto. apply andb_prop in T as [].
    rewrite H by auto. now apply (IH ltac:(auto) (fun us => g (t :: us))).
Qed.
Lemma all_next_mono ts F H : (forall us, F us <<= H us) -> all_next ts F <<= all_next ts H.
Proof. revert F H. induction ts; simpl; auto using next_mono. Qed.

(** The mean payoff of the runs that end within [s] steps. *)
Fixpoint ends s t (F : tree -> payoff) :=
  match s with O => if terminal m t then F t else nothing | S s => next t (fun u => ends s u F) end.
Fixpoint all_end s ts (F : list tree -> payoff) :=
  match ts with [] => F [] | t :: ts => ends s t (fun u => all_end s ts (fun us => F (u :: us))) end.

Lemma ends_terminal s t F : terminal m t = true -> ends s t F = F t.
Proof. intros T. induction s; simpl; [now rewrite T | now rewrite next_terminal]. Qed.
Lemma ends_mono s t F H : (forall u, terminal m u = true -> F u <<= H u) -> ends s t F <<= ends s t H.
Proof. intros L. revert t. induction s; intros t; simpl; [destruct terminal eqn:T|]; auto using at_most_refl, next_mono. Qed.
Lemma ends_nothing s t : ends s t (fun _ => nothing) = nothing.
Proof.
  revert t. induction s; intros t; simpl; [now destruct terminal|]. rewrite <- (next_nothing t) at 1. f_equal. now extensionality u.
Qed.
Lemma ends_nonneg s t F : Nonneg F -> nothing <<= ends s t F.
Proof. intros N. rewrite <- (ends_nothing s t) at 1. auto using ends_mono. Qed.
Lemma ends_grows s s' t F : Nonneg F -> (s <= s')%nat -> ends s t F <<= ends s' t F.
Proof.
  intros N. revert s' t. induction s; intros s' t L.
  - simpl. destruct terminal eqn:T; [rewrite ends_terminal|]; auto using at_most_refl, ends_nonneg.
  - destruct s'; [lia|]. apply next_mono. intros. apply IHs. lia.
Qed.
Lemma ends_swap s t t' F : ends s t (fun u => next t' (F u)) = next t' (fun v => ends s t (fun u => F u v)).
Proof.
  revert t. induction s; intros t; simpl; [destruct terminal; now rewrite ?next_nothing|].
  rewrite <- next_swap. f_equal. now extensionality u.
Qed.
Lemma ends_swap_all s t ts F :
  ends s t (fun u => all_next ts (F u)) = all_next ts (fun vs => ends s t (fun u => F u vs)).
Proof. revert F. induction ts; intros F; simpl; auto. rewrite ends_swap. f_equal. extensionality v. apply IHts. Qed.
Lemma all_end_step s ts F : all_end (S s) ts F = all_next ts (fun us => all_end s us F).
Proof.
  revert F. induction ts; intros F; simpl; auto. f_equal. extensionality u. rewrite <- ends_swap_all.
  f_equal. extensionality v. apply IHts.
Qed.
Lemma all_end_terminal s ts F : forallb (terminal m) ts = true -> all_end s ts F = F ts.
Proof. revert F. induction ts; simpl; auto. intros F []%andb_prop. now rewrite ends_terminal, IHts. Qed.
Lemma all_end_running ts F : forallb (terminal m) ts = false -> all_end 0 ts F = nothing.
Proof. revert F. induction ts; simpl; [easy|]. destruct terminal; auto. Qed.
Lemma all_end_last s ts t F : all_end s (ts ++ [t]) F = all_end s ts (fun us => ends s t (fun u => F (us ++ [u]))).
Proof. revert F. induction ts; intros F; simpl; auto. f_equal. extensionality u. apply IHts. Qed.

Theorem split_upper s s' ts F : Nonneg F -> (s <= s')%nat ->
  ends s (Tuple ts) F <<= all_end s ts (fun us => ends s' (Tuple us) F).
Proof.
  intros N. revert ts. induction s; intros ts L; destruct (forallb (terminal m) ts) eqn:T.
  1, 3: rewrite all_end_terminal; auto using ends_grows.
  - rewrite all_end_running by auto. cbn [ends]. rewrite terminal_tuple, T; auto using running_tuple, at_most_refl.
  - rewrite all_end_step. cbn [ends]. rewrite next_tuple by auto using running_tuple. apply all_next_mono. intros. apply IHs. lia.
Qed.
Theorem split_lower s s' ts F : Nonneg F -> all_end s ts (fun us => ends s' (Tuple us) F) <<= ends (s + s') (Tuple ts) F.
Proof.
  intros N. revert ts. induction s; intros ts; destruct (forallb (terminal m) ts) eqn:T.
  1, 3: rewrite all_end_terminal by auto; apply ends_grows; auto; lia.
  - rewrite all_end_running; auto using ends_nonneg.
  - rewrite all_end_step. cbn [ends Nat.add]. rewrite next_tuple by auto using running_tuple. now apply all_next_mono.
Qed.

Lemma extend_ends s r F :
  expect (extend m s r) (fun r => if terminal m (now r) then F (now r) (work r) else 0) = ends s (now r) F (work r).
Proof.
  revert r. induction s; intros r; cbn [extend ends]; [rewrite expect_surely; now destruct terminal|].
  rewrite expect_bind. apply expect_ext. intros u. apply IHs.
Qed.
End Runs.
