(** * Reading the claims from the facts *)
From ExactPSJS Require Export Quantities Facts.

(** Evidence is a list of comparisons that are known to hold of a value. *)
Definition evidence := list (comparator * threshold).
Definition extended_of b := match b with Number b => Real (Q2R b) | Inf => Infinity end.
Definition Evident x (l : evidence) := forall r b, In (r, b) l -> related r x (extended_of b).
Definition before a b := match a, b with Number a, Number b => qlt a b | Number _, Inf => true | Inf, _ => false end.
Definition implies (known : comparator * threshold) r b :=
  let (r', a) := known in
  match r', r with
  | Below, (Below | AtMost) | AtMost, AtMost => negb (before b a)
  | AtMost, Below => before a b
  | Above, (Above | AtLeast) | AtLeast, AtLeast => negb (before a b)
  | AtLeast, Above => before b a
  | _, _ => false
  end.
Definition follows (l : evidence) r b :=
  let shown r := existsb (fun known => implies known r b) ((AtMost, Inf) :: l) in
  match r with Equal => shown AtMost && shown AtLeast | Unequal => shown Below || shown Above | _ => shown r end.

Lemma follows_sound x l r b : Evident x l -> follows l r b = true -> related r x (extended_of b).
Proof.
  intros E. assert (forall r, existsb (fun known => implies known r b) ((AtMost, Inf) :: l) = true -> related r x (extended_of b)) as Shown.
  { clear r. intros r ([r' a] & I & H)%existsb_exists.
    assert (related r' x (extended_of a)) as K by (destruct I as [[= <- <-]|]; simpl; auto).
    assert (forall p q, qlt p q = false -> q <= p) as Not by (intros p q N; apply Rnot_lt_le; rewrite <- real_lt; congruence).
    destruct r', r; try easy; destruct x, a, b; simpl in *; try tauto; try easy; try apply negb_true_iff, Not in H; reals; lra. }
  destruct r; try apply Shown.
  - intros [A%Shown B%Shown]%andb_prop. destruct x, b; simpl in *; try tauto. f_equal. lra.
  - intros [A%Shown|A%Shown]%orb_prop ->; destruct b; simpl in *; lra.
Qed.
Lemma evident_cons x r b l : related r x (extended_of b) -> Evident x l -> Evident x ((r, b) :: l).
Proof. intros H E r' b' [[= <- <-]|]; auto. Qed.
Lemma evident_app x l l' : Evident x l -> Evident x l' -> Evident x (l ++ l').
Proof. intros E E' r b [|]%in_app_or; auto. Qed.
Lemma evident_if x (c : bool) l : (c = true -> Evident x l) -> Evident x (if c then l else []).
Proof. now destruct c; auto. Qed.
Ltac each_comparison := repeat first [apply evident_cons | apply evident_app | apply evident_if; intros ?Check | now intros ? ? []].

Section Claims.
Context {G : graph} {WF : wellformed}.
Variables (m : model) (L : layout) (f : facts).
Hypotheses (OK : model_ok m = true) (SIM : simulates m L = true) (HF : True_facts f).

Definition all_exits e := forallb (selects L e) (exits root).
Definition some_exit e := existsb (selects L e) (exits root).
Definition chance_low e := qsum (chosen L e) (lower f).
Definition chance_high e := qmin 1 (qsum (chosen L e) (upper f)).
Definition term_evidence e : evidence :=
  (AtLeast, Number (chance_low e)) :: (AtMost, Number (chance_high e)) ::
  (provided some_exit e conclude [(Above, Number 0)]) ++
  (provided all_exits e && has f (IsSure root) conclude [(AtLeast, Number 1)]) ++
  (provided has f Leaks || negb (all_exits e) conclude [(Below, Number 1)]).

Lemma chance_range e : 0 <= chance_low e <= sum (chosen L e) mu /\ sum (chosen L e) mu <= chance_high e /\
  sum (chosen L e) mu <= mass mu root /\ (some_exit e = true -> 0 < sum (chosen L e) mu).
Proof.
  assert (sum (chosen L e) mu <= mass mu root).
  { rewrite sum_chosen, mass_sum. apply sum_le. intros y _. pose proof (mu_nonneg (root, y)). destruct selects; lra. }
  pose proof (gap_nonneg root). unfold chance_low, chance_high, gap in *. reals. repeat split; auto.
  1, 2: termwise; intros; apply (lower_sound HF).
  - apply Rmin_glb; [lra|]. termwise. intros. apply (upper_sound HF).
  - intros (y & Y & S)%existsb_exists. apply Rlt_le_trans with (mu (root, y)); [now apply mu_positive|].
    apply sum_member; auto using mu_nonneg. now apply in_map, filter_In.
Qed.
Lemma term_evident e : Evident (Real (sum (chosen L e) mu)) (term_evidence e).
Proof.
  destruct (chance_range e) as (? & ? & ? & Pos). pose proof (gap_nonneg root). unfold gap in *.
  unfold term_evidence. each_comparison; cbn [related less extended_of]; rewrite ?real_0, ?real_1; auto; try lra.
  - apply andb_prop in Check as [All S%(known_sure HF)]. rewrite sum_all, sure_mass by auto. lra.
  - apply orb_prop in Check as [[? N]%(known HF)|N%negb_true_iff]; [simpl in N; unfold Sure, gap in N; lra|].
    apply Rnot_le_lt. intros Full. apply not_true_iff_false in N. apply N, forallb_forall. intros y Y.
    destruct (selects L e y) eqn:E; auto. exfalso. rewrite sum_chosen, mass_sum in *. unfold weigh in *.
    lapply (sum_gap (exits root) (fun y => mu (root, y) * (if selects L e y then 1 else 0)) (fun y => mu (root, y)) y).
    + intros Gap. specialize (Gap Y). rewrite E in Gap. pose proof (mu_positive (root, y) Y). lra.
    + intros z _. pose proof (mu_nonneg (root, z)). destruct (selects L e z); lra.
Qed.

(** A value is [r] if [finite] holds, and else infinite. *)
Definition Is (finite : Prop) r x := finite /\ x = Real r \/ ~ finite /\ x = Infinity.
Lemma is_exists (u : nat -> Q) finite r : (Bounded (fun s => u s) <-> finite) -> (finite -> supremum u (Real r)) ->
  exists x, supremum u x /\ Is finite r x.
Proof.
  intros B S. unfold Is. destruct (classic finite); [exists (Real r); auto|]. exists Infinity. split; auto. apply supremum_infinite. tauto.
Qed.

Definition work_evidence : evidence :=
  (AtLeast, Number 1) :: (AtLeast, Number (value_or f WorkLow 1)) ::
  (provided has f WorkHigh conclude [(AtMost, Number (value_or f WorkHigh 1))]) ++
  (provided has f (IsFinite root) conclude [(Below, Inf)]) ++
  (provided has f Leaks || has f Endless conclude [(AtLeast, Inf)]).

Lemma zeta_ge_mu k : fst k = root -> Summable k -> mu k <= zeta k.
Proof.
  intros R S. rewrite (zeta_fixed k S), R. unfold cost. rewrite (proj2 (proj2 (proj2 graph_checks))), real_1.
  lapply (keeps_sign _ _ slope_matrix zeta k); [lra | eauto using zeta_nonneg, summable_uses].
Qed.
Lemma work_evident x : Is (Finite root) (mass zeta root) x -> Evident x work_evidence.
Proof.
  assert (Finite root -> 1 <= mass zeta root) as Floor.
  { intros F. rewrite <- (sure_mass root (proj1 F)), !mass_sum. termwise. intros. apply zeta_ge_mu, finite_summable; auto. }
  pose proof (HF WorkLow) as Low. pose proof (HF WorkHigh) as High. simpl in Low, High.
  intros H. unfold work_evidence. each_comparison.
  - destruct H as [[?%Floor ->]|[_ ->]]; simpl; reals; lra.
  - destruct H as [[F ->]|[_ ->]]; simpl; auto. apply Rle_not_lt. unfold value_or. destruct (get f WorkLow); reals; auto.
  - unfold has, value_or in *. destruct (get f WorkHigh) as [q|]; [|easy]. destruct (High q eq_refl) as [S B].
    destruct H as [[F ->]|[[] _]]; [|split; [|exists q]; auto]. apply Rle_not_lt. refine (cv_le _ _ _ _ B).
    apply weigh_cv. intros. now apply zeta_cv, finite_summable.
  - apply (known_finite HF) in Check. now destruct H as [[_ ->]|[]].
  - destruct H as [[F _]|[_ ->]]; [|simpl; auto]. apply orb_prop in Check as [[_ []]%(known HF)|[_ []]%(known HF)]; apply F.
Qed.

Definition given_evidence e : evidence :=
  let low := qsum (chosen L e) (fun k => value_or f (ZetaLow k) 0) in
  let high := qsum (chosen L e) (fun k => value_or f (ZetaHigh k) 0) in
  (AtLeast, Number 1) :: (AtLeast, Number (low / chance_high e)) ::
  (provided forallb (fun k => has f (ZetaHigh k)) (chosen L e) conclude
     (Below, Inf) :: (provided qlt 0 (chance_low e) conclude [(AtMost, Number (high / chance_low e))])) ++
  (provided existsb (fun k => has f (ZetaInfinite k)) (chosen L e) conclude [(AtLeast, Inf)]) ++
  (provided all_exits e && has f (IsSure root) conclude work_evidence).

Lemma quotients_le (a b c d : R) : 0 < b -> 0 < d -> a * d <= c * b -> a / b <= c / d.
Proof. intros. apply Rmult_le_reg_r with (b * d); [nra|]. field_simplify; lra. Qed.
Lemma real_quotient (a b : Q) : 0 < b -> Q2R (a / b) = a / b.
Proof. intros P. apply Q2R_div. intros E%Qeq_eqR. rewrite real_0 in E. lra. Qed.
Lemma given_evident e x : some_exit e = true ->
  Is (All_summable L e) (sum (chosen L e) zeta / sum (chosen L e) mu) x -> Evident x (given_evidence e).
Proof.
  intros Some H. destruct (chance_range e) as (? & ? & _ & Pos). specialize (Pos Some).
  assert (All_summable L e -> sum (chosen L e) mu <= sum (chosen L e) zeta) as Floor.
  { intros S. termwise. intros k K. apply zeta_ge_mu; auto. apply (chosen_valid _ _ _ K). }
  assert (forallb (fun k => has f (ZetaHigh k)) (chosen L e) = true ->
          forall k, In k (chosen L e) -> forall t, effort t k <= value_or f (ZetaHigh k) 0) as High.
  { intros All k K. split_checks. specialize (All k K). unfold has, value_or in *. destruct get eqn:E; [apply (HF _ _ E) | easy]. }
  assert (forallb (fun k => has f (ZetaHigh k)) (chosen L e) = true -> All_summable L e) as Sum by (intros C k K; eexists; now apply High).
  assert (all_exits e && has f (IsSure root) = true -> Evident x work_evidence) as Unconditional.
  { intros [All S%(known_sure HF)]%andb_prop. apply work_evident. unfold Is in *. rewrite (finite_all L e All).
    unfold Rdiv in H. rewrite !sum_all, (sure_mass root), Rinv_1, Rmult_1_r in H by auto. tauto. }
  unfold given_evidence. revert Unconditional. generalize work_evidence. intros l Unconditional. each_comparison; auto.
  - destruct H as [[?%Floor ->]|[_ ->]]; [apply Rle_not_lt | simpl; auto]. replace (Q2R 1) with (1 / 1) by (reals; lra). apply quotients_le; lra.
  - destruct H as [[S ->]|[_ ->]]; [apply Rle_not_lt | simpl; auto]. specialize (Floor S). rewrite real_quotient, real_sum by lra.
    apply quotients_le; try lra. enough (sum (chosen L e) (fun k => value_or f (ZetaLow k) 0) <= sum (chosen L e) zeta) by nra.
    termwise. intros k K%S. unfold value_or. destruct get eqn:E; [now apply (HF _ _ E) | reals; now apply zeta_nonneg].
  - apply Sum in Check. now destruct H as [[_ ->]|[]].
  - destruct H as [[S ->]|[[] _]]; auto. apply Rle_not_lt. apply real_lt in Check0. rewrite real_0 in Check0. specialize (Floor S).
    rewrite real_quotient, real_sum by auto. apply quotients_le; auto.
    enough (sum (chosen L e) zeta <= sum (chosen L e) (fun k => value_or f (ZetaHigh k) 0)) by nra.
    termwise. intros k K. apply (cv_le _ _ _ (zeta_cv k (S k K))). auto.
  - apply existsb_exists in Check as (k & K & [? N]%(known HF)). destruct H as [[S _]|[_ ->]]; simpl in *; auto.
Qed.

(** Time is compared with infinity only. It is infinite exactly when work is. *)
Definition time_evidence (of_work : evidence) : evidence :=
  (provided follows of_work Below Inf conclude [(Below, Inf)]) ++ (provided follows of_work AtLeast Inf conclude [(AtLeast, Inf)]).
Lemma time_evident finite r x y l : Is finite r x -> Evident x l -> (y = Infinity <-> ~ finite) -> Evident y (time_evidence l).
Proof.
  intros H E Y. unfold time_evidence. each_comparison; apply (follows_sound _ _ _ _ E) in Check;
    destruct H as [[? ->]|[? ->]], y; simpl in *; intuition easy.
Qed.

Definition establishes q r b :=
  match q with
  | Term e => told_apart L e && follows (term_evidence e) r b
  | Mean Work => follows work_evidence r b
  | Mean Time => follows (time_evidence work_evidence) r b
  | Given Work e => told_apart L e && some_exit e && follows (given_evidence e) r b
  | Given Time e => told_apart L e && some_exit e && follows (time_evidence (given_evidence e)) r b
  end.

Theorem establishes_sound q r b : establishes q r b = true -> claim m q r b.
Proof.
  unfold claim. fold (extended_of b). destruct q as [e|x|x e]; cbn [establishes has_value].
  - intros [Apart F]%andb_prop. eauto using chance_is_mu, follows_sound, term_evident.
  - destruct (is_exists _ _ _ (mean_bounded m L OK SIM Work) (work_is_zeta m L OK SIM)) as (w & W & I).
    destruct (supremum_exists (mean m Time)) as (t & T & E). rewrite (mean_bounded m L OK SIM) in E.
    destruct x; eauto 6 using follows_sound, work_evident, time_evident.
  - intros H. assert (told_apart L e = true /\ some_exit e = true) as [Apart Some] by (destruct x; split_checks; auto).
    rewrite Apart, Some in H. set (p := sum (chosen L e) mu). assert (0 < p) by now apply chance_range.
    pose proof (chance_is_mu m L OK SIM e Apart) as P. set (over := fun y => match y with Real r => Real (r / p) | Infinity => Infinity end).
    destruct (is_exists _ _ _ (mean_on_bounded m L OK SIM e Apart Work) (work_on_is_zeta m L OK SIM e Apart)) as (w & W & I).
    destruct (supremum_exists (mean_on m Time e)) as (t & T & E). rewrite (mean_on_bounded m L OK SIM e Apart) in E.
    assert (Is (All_summable L e) (sum (chosen L e) zeta / p) (over w)) as I' by (unfold Is; destruct I as [[? ->]|[? ->]]; auto).
    pose proof (given_evident e _ Some I') as Ev. destruct x.
    + exists (over w). split; [exists p, w; auto | eauto using follows_sound].
    + exists (over t). split; [exists p, t; auto|]. refine (follows_sound _ _ _ _ (time_evident _ _ _ _ _ I' Ev _) H).
      rewrite <- E. now destruct t.
Qed.
End Claims.
