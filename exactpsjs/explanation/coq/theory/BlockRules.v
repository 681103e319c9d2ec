(** * The rules that bound [mu] *)
From ExactPSJS Require Export Facts.

Definition vector := unknown -> Q.
Definition qat (x : vector) w := match w with Known p => p | Unknown k => x k end.
Definition qalong (v : vector) w := match w with Known _ => 0%Q | Unknown k => v k end.
Definition within {K} {KK : Key K} (l : list K) (inside outside : K -> Q) :=
  let s := set_of l in fun k => if has s k then inside k else outside k.

Lemma real_at x w : Q2R (qat x w) = at_point (fun k => x k) w.
Proof. now destruct w. Qed.

(** The error of a product, when each factor is too large by at most [da] and [db]. *)
Lemma product_error a b da db x y : 0 <= a -> 0 <= b -> 0 <= da -> 0 <= db -> 0 <= x -> 0 <= y -> a - da <= x -> b - db <= y ->
  (0 < da -> 0 < a) -> (0 < db -> 0 < b) ->
  a * b <= x * y + (da * b + a * db) /\
  (x * y + (da * b + a * db) <= a * b -> (0 < b -> 0 < da -> x = a - da) /\ (0 < a -> 0 < db -> y = b - db) /\ ~ (0 < da /\ 0 < db)).
Proof.
  intros. assert (0 <= x * y) by nra. destruct (Req_dec da 0) as [->|], (Req_dec db 0) as [->|].
  1-3: repeat split; intros; nra.
  assert (0 < a /\ 0 < b) as [] by (split; [apply H7 | apply H8]; lra).
  enough (a * b < x * y + (da * b + a * db)) by (split; lra).
  assert (0 < da * b /\ 0 < a * db /\ 0 < da * db) by (repeat split; nra).
  destruct (Rle_dec a da); [nra|]. destruct (Rle_dec b db); [nra|].
  assert ((a - da) * (b - db) <= x * y) by (apply Rmult_le_compat; lra). lra.
Qed.

Section BlockRules.
Context {G : graph} {WF : wellformed}.

Definition qequation (x : vector) k := qadd (constant k) (qsum (terms k) (fun t => qat x (fst t) * x (snd t))%Q).
Definition qjacobian (x v : vector) k :=
  qsum (terms k) (fun t => qadd (qalong v (fst t) * x (snd t)) (qat x (fst t) * v (snd t))).
Lemma real_equation x k : Q2R (qequation x k) = equation (fun k => x k) k.
Proof. unfold qequation, equation. reals. f_equal. termwise. intros. reals. now rewrite real_at. Qed.
Lemma real_jacobian x v k : Q2R (qjacobian x v k) = jacobian (fun k => x k) (fun k => v k) k.
Proof. unfold qjacobian, jacobian. reals. termwise. intros [[] ?] _; simpl; now reals. Qed.
Hint Rewrite real_equation real_jacobian : real.

Variable f : facts.
Hypothesis HF : True_facts f.

Definition upper_rule (B : list unknown) (u : vector) :=
  let x := within B u (upper f) in
  provided forallb (fun k => qle 0 (u k) && qle (qequation x k) (u k)) B conclude map (fun k => (High k, u k)) B.

Lemma upper_rule_sound B u : Sound (upper_rule B u).
Proof.
  apply sound_if. intros H. split_checks. apply sound_map. intros k I. apply mu_least. intros t. revert k I.
  induction t; intros k I%H; reals; auto. eapply Rle_trans; [apply equation_mono | eassumption].
  intros j _. split; [apply iterate_nonneg|]. unfold within. destruct (set_spec B j); auto.
  exact (Rle_trans _ _ _ (proj2 (iterate_le_mu t j)) (upper_sound HF j)).
Qed.

(** The factors by which the derivative at [x] is positive. *)
Definition live (x : vector) k := flat_map (fun t =>
  (if qlt 0 (qat x (fst t)) then [snd t] else []) ++ (if qlt 0 (x (snd t)) then unknown_in (fst t) else [])) (terms k).
Definition nonlinear (inside : table unit) k :=
  existsb (fun t => match fst t with Known _ => false | Unknown i => has inside i && has inside (snd t) end) (terms k).

(** [l <= f l] and [J v <= v] on a connected block, with a strict row or a product of two of its unknowns.
    This serves for lower bounds and for exact points. *)
Definition lower_rule (B : list unknown) (l v : vector) :=
  let x := within B l (fun k => qmin (qmax 0 (l k)) (lower f k)) in
  let v := within B v (fun _ => 0%Q) in
  let inside := set_of B in
  provided forallb (fun k => qlt 0 (x k) && qlt 0 (v k) && qle (x k) (qequation x k) && qle (qjacobian x v k) (v k)) B
    && connected (live x) B && existsb (fun k => qlt (qjacobian x v k) (v k) || nonlinear inside k) B
  conclude map (fun k => (Low k, x k)) B.

Lemma lower_rule_sound B l v0 : Sound (lower_rule B l v0).
Proof.
  unfold lower_rule. set (x := within B l _). set (v := within B v0 _).
  apply sound_if. intros [[Rows Conn%connected_sound]%andb_prop (k1 & I1 & Strict)%existsb_exists]%andb_prop. split_checks.
  assert (forall k, In k B -> 0 < x k /\ 0 < v k /\ x k <= equation (fun k => x k) k /\
            jacobian (fun k => x k) (fun k => v k) k <= v k) as In_B by (intros k ?%Rows; reals; auto). clear Rows.
  destruct (largest_ratio B (fun _ => True) (fun k => x k - mu k) (fun k => v k)) as (r & R0 & Le & At); [intros; now apply In_B|].
  destruct (Req_dec r 0) as [->|R1]; [apply sound_map; intros k I; specialize (Le k I Logic.I); simpl; lra|].
  destruct At as [|(k0 & I0 & _ & At)]; [easy|]. exfalso.
  assert (forall k, 0 <= x k /\ 0 <= r * v k /\ 0 <= mu k /\ x k - r * v k <= mu k /\ (0 < r * v k -> 0 < x k)) as All.
  { intros k. pose proof (mu_nonneg k). destruct (classic (In k B)) as [I|N].
    - specialize (Le k I Logic.I). apply In_B in I. repeat split; nra.
    - unfold x, v, within. destruct (set_spec B k); [easy|]. pose proof (lower_sound HF k). reals. repeat split; extremes. }
  assert (forall k, In k B -> 0 < r * v k) as Pos by (intros k ?%In_B; nra).
  set (Tight := fun k => mu k = x k - r * v k).
  assert (forall k, In k B -> Tight k -> v k <= jacobian (fun k => x k) (fun k => v k) k /\ nonlinear (set_of B) k = false /\
            forall j, In j B -> In j (live x k) -> Tight j) as Spreads.
  { intros k (_ & _ & Fx & Jv)%In_B T. unfold Tight in T. rewrite <- mu_fixed in T. unfold equation, jacobian in *.
    set (low := fun t : factor * unknown => at_point (fun k => x k) (fst t) * x (snd t)) in *.
    set (high := fun t : factor * unknown => at_point mu (fst t) * mu (snd t) +
      (r * along (fun k => v k) (fst t) * x (snd t) + at_point (fun k => x k) (fst t) * (r * v (snd t)))).
    assert (forall t, In t (terms k) -> low t <= high t /\ (high t <= low t ->
      (0 < x (snd t) -> 0 < r * along (fun k => v k) (fst t) ->
         at_point mu (fst t) = at_point (fun k => x k) (fst t) - r * along (fun k => v k) (fst t)) /\
      (0 < at_point (fun k => x k) (fst t) -> 0 < r * v (snd t) -> Tight (snd t)) /\
      ~ (0 < r * along (fun k => v k) (fst t) /\ 0 < r * v (snd t)))) as Term.
    { intros t I. destruct (term_factors _ _ _ I (fun j _ => All j)).
      apply product_error; destruct (fst t); simpl; try tauto; intros; lra. }
    assert (sum (terms k) high = sum (terms k) (fun t => at_point mu (fst t) * mu (snd t)) + r * sum (terms k)
      (fun t => along (fun k => v k) (fst t) * x (snd t) + at_point (fun k => x k) (fst t) * v (snd t))) as Total
      by (unfold high; termwise; intros; lra).
    assert (sum (terms k) low <= sum (terms k) high) by (termwise; apply Term).
    assert (forall t, In t (terms k) -> high t <= low t) as Equal.
    { intros t I. pose proof (sum_gap _ low high t (fun t I => proj1 (Term t I)) I). nra. }
    split; [nra|]. split.
    - apply not_true_is_false. intros (t & I & N)%existsb_exists. apply (proj2 (Term t I) (Equal t I)).
      destruct (fst t); [easy|]. apply andb_prop in N as [?%in_set ?%in_set]. simpl. auto.
    - intros j J (t & I & E)%in_flat_map. destruct (proj2 (Term t I) (Equal t I)) as (Left & Right & _).
      apply in_app_or in E as [E|E]; destruct qlt eqn:P in E; try easy; reals.
      + destruct E as [<-|[]]. rewrite real_at in P. auto.
      + destruct (fst t); [easy|]. destruct E as [<-|[]]. apply Left; simpl; auto. }
  destruct (Spreads k1 I1) as (? & Linear & _).
  - apply (Conn Tight) with k0; auto; [intros k j K J E T; now apply (Spreads k) | unfold Tight; lra].
  - rewrite Linear, orb_false_r in Strict. reals. lra.
Qed.

(** The chances of a node's exits sum to at most 1, and to 1 if it is sure. *)
Definition complement_rule n :=
  let spare := qsub 1 (qsum (exits n) (fun e => lower f (n, e))) in
  let excess := qsub (qsum (exits n) (fun e => upper f (n, e))) 1 in
  map (fun e => (High (n, e), qadd (lower f (n, e)) spare)) (exits n) ++
  (provided qle spare 0 conclude [(IsSure n, 0%Q)]) ++
  (provided qlt excess 0 conclude [(Leaks, 0%Q)]) ++
  (provided has f (IsSure n) conclude map (fun e => (Low (n, e), qsub (upper f (n, e)) excess)) (exits n)).

Lemma complement_rule_sound n : Sound (complement_rule n).
Proof.
  pose proof (fun e (_ : In e (exits n)) => proj2 (lower_sound HF (n, e))) as L.
  pose proof (fun e (_ : In e (exits n)) => upper_sound HF (n, e)) as U.
  pose proof (sum_le _ _ _ L). pose proof (sum_le _ _ _ U). pose proof (gap_nonneg n) as Gap.
  assert (Sure n <-> 1 <= sum (exits n) (fun e => mu (n, e))) as S by (unfold Sure, gap; rewrite mass_sum; lra).
  unfold gap in Gap. rewrite mass_sum in Gap. repeat apply sound_app; try (apply sound_if; intros Check).
  - apply sound_map. intros e E. pose proof (sum_gap _ _ _ e L E). cbn [holds]. reals. lra.
  - apply sound_one, S. reals. lra.
  - apply sound_one. intros ?%(sure_everywhere n)%S. reals. lra.
  - apply sound_map. intros e E. pose proof (sum_gap _ _ _ e U E). apply (known_sure HF), S in Check. cbn [holds]. reals. lra.
Qed.

(** A node is sure, or has finite work, if its successors do. *)
Definition ascend_rule n :=
  (provided forallb (fun m => has f (IsSure m)) (successors n) conclude [(IsSure n, 0%Q)]) ++
  (provided forallb (fun m => has f (IsFinite m)) (successors n) conclude [(IsFinite n, 0%Q)]).

Lemma ascend_rule_sound n : Sound (ascend_rule n).
Proof.
  apply sound_app; apply sound_if; intros H; split_checks; apply sound_one; [apply sure_up | apply finite_up];
    auto using (known_sure HF), (known_finite HF).
Qed.

(** If one node of a class is sure, so are all their successors. *)
Definition descend_rule C :=
  provided existsb (fun n => has f (IsSure n)) C conclude
  provided connected successors C conclude flags IsSure (flat_map successors C).

Lemma descend_rule_sound C : Sound (descend_rule C).
Proof.
  apply sound_if. intros (n & I & S%(known_sure HF))%existsb_exists. apply sound_if. intros Conn%connected_sound.
  apply sound_map. intros m (k & K & E)%in_flat_map. apply (sure_down _ _ E), (sure_class C n); auto.
Qed.
End BlockRules.
#[global] Hint Rewrite @real_equation @real_jacobian : real.
