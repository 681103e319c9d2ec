(** * Reading the claims from the facts *)
From ExactPSJS Require Export Fields Quantities Facts.

Inductive assertion := Compared (q : quantity) (r : comparator) (b : threshold) | Root (q : quantity) (p : list Q) (low high : Q).
Definition meaning m a := match a with Compared q r b => claim m q r b | Root q p low high => root_claim m q p low high end.

Section Claims.
Context {NU : numbers}.

(** Evidence is a list of comparisons that are known to hold of a value. A bound is a fraction, as nothing divides. *)
Inductive bound := Ratio (above below : scalar) | Unbounded.
Notation Whole a := (Ratio a n1).
Definition evidence := list (comparator * bound).
Definition extended_of b := match b with Ratio a d => Real (a / d) | Unbounded => Infinity end.
Definition Evident x (l : evidence) := forall r b, In (r, b) l -> related r x (extended_of b).
Definition before (strict : bool) a b :=
  match a, b with
  | Ratio a c, Ratio b d => nlt n0 c && nlt n0 d && (if strict then nlt else nle) (nmul a d) (nmul b c)
  | Ratio _ _, Unbounded => true
  | Unbounded, Unbounded => negb strict
  | Unbounded, Ratio _ _ => false
  end.
Definition implies (known : comparator * bound) r b :=
  let (r', a) := known in
  match r', r with
  | Below, (Below | AtMost) | AtMost, AtMost => before false a b
  | AtMost, Below => before true a b
  | Above, (Above | AtLeast) | AtLeast, AtLeast => before false b a
  | AtLeast, Above => before true b a
  | _, _ => false
  end.
Definition follows (l : evidence) r b :=
  let shown r := existsb (fun known => implies known r b) ((AtMost, Unbounded) :: l) in
  match r with Equal => shown AtMost && shown AtLeast | Unequal => shown Below || shown Above | _ => shown r end.

Lemma quotients_le (a b c d : R) : 0 < b -> 0 < d -> a * d <= c * b -> a / b <= c / d.
Proof. intros. apply Rmult_le_reg_r with (b * d); [nra|]. field_simplify; lra. Qed.
Lemma before_sound strict a b : before strict a b = true -> related (if strict then Below else AtMost) (extended_of a) (extended_of b).
Proof.
  destruct a as [a c|], b as [b d|], strict; simpl; try easy; intros H; reals; [|now apply Rle_not_lt, quotients_le].
  apply Rmult_lt_reg_r with (c * d); [nra|]. field_simplify; lra.
Qed.
Lemma follows_sound x l r b : Evident x l -> follows l r b = true -> related r x (extended_of b).
Proof.
  intros E. assert (forall r, existsb (fun known => implies known r b) ((AtMost, Unbounded) :: l) = true -> related r x (extended_of b)) as Shown.
  { clear r. intros r ([r' a] & I & H)%existsb_exists.
    assert (related r' x (extended_of a)) as K by (destruct I as [[= <- <-]|]; simpl; auto).
    destruct r', r; try easy; apply before_sound in H; destruct x, (extended_of a), (extended_of b); simpl in *; lra || tauto. }
  destruct r; try apply Shown.
  - intros [A%Shown B%Shown]%andb_prop. destruct x, b; simpl in *; try tauto. f_equal. lra.
  - intros [A%Shown|A%Shown]%orb_prop ->; destruct b; simpl in *; lra.
Qed.
Lemma whole_value (a : scalar) : extended_of (Whole a) = Real a.
Proof. simpl. f_equal. reals. field. Qed.

(** The value of a polynomial at [a / d], times a power of [d], and that power. *)
Fixpoint cleared (p : list Q) (a d : scalar) :=
  match p with
  | [] => (n0, n1)
  | c :: p => let (rest, power) := cleared p a d in (nadd (nmul (lit c) (nmul d power)) (nmul a rest), nmul d power)
  end.
Definition is_root (l : evidence) p low high :=
  nle n0 (lit low) && follows l AtLeast (Whole (lit low)) && follows l AtMost (Whole (lit high)) &&
  (rising_on low high p || rising_on low high (pscale (-1) p)) &&
  existsb (fun known => match known with
    | (AtLeast, Ratio a d) => if nlt n0 d && follows l Equal (Ratio a d)
                              then let y := fst (cleared p a d) in nle y n0 && nle n0 y else false
    | _ => false end) l.
Lemma is_root_sound x l p low high : Evident x l -> is_root l p low high = true ->
  exists r, x = Real r /\ forall y, low <= y <= high /\ polynomial p y = 0 <-> y = r.
Proof.
  intros E [[[[Sign%nle_sound Low]%andb_prop High]%andb_prop Rises]%andb_prop ([[] [a d|]] & _ & H)%existsb_exists]%andb_prop; try easy.
  destruct (nlt n0 d && _) eqn:C; [|easy]. apply andb_prop in C as [D Exact]. apply (follows_sound _ _ _ _ E) in Exact, Low, High.
  rewrite whole_value, val_lit in *. rewrite Exact in *. simpl in Low, High. rewrite val_lit, real_0 in Sign. exists (a / d). split; auto.
  assert (polynomial p (a / d) = 0) as Zero.
  { clear Rises. cbv zeta in H. reals. enough (0 < snd (cleared p a d) /\ val (fst (cleared p a d)) = snd (cleared p a d) * polynomial p (a / d)) by nra.
    clear -D. induction p; simpl; [reals; lra|]. destruct cleared. simpl in *. reals. destruct IHp as [? ->]. split; [nra | field; lra]. }
  intros y. split; [|intros ->; lra]. intros [? ?]. apply (one_root low high p); auto; lra.
Qed.

Lemma evident_cons x r b l : related r x (extended_of b) -> Evident x l -> Evident x ((r, b) :: l).
Proof. intros H E r' b' [[= <- <-]|]; auto. Qed.
Lemma evident_app x l l' : Evident x l -> Evident x l' -> Evident x (l ++ l').
Proof. intros E E' r b [|]%in_app_or; auto. Qed.
Lemma evident_if x (c : bool) l : (c = true -> Evident x l) -> Evident x (if c then l else []).
Proof. now destruct c; auto. Qed.
Ltac each_comparison := repeat first [apply evident_cons; [rewrite ?whole_value|] | apply evident_app | apply evident_if; intros ?Check | now intros ? ? []].

Context {G : graph} {WF : wellformed} {TA : tally}.
Variables (m : model) (L : layout) (f : facts).
Hypotheses (OK : model_ok m = true) (SIM : simulates m L = true) (HF : True_facts f).

Definition all_exits e := forallb (selects L e) (exits root).
Definition some_exit e := existsb (selects L e) (exits root).
Definition chance_low e := nsum (chosen L e) (lower f).
Definition chance_high e := nmin n1 (nsum (chosen L e) (upper f)).
Definition term_evidence e : evidence :=
  (AtLeast, Whole (chance_low e)) :: (AtMost, Whole (chance_high e)) ::
  (provided some_exit e conclude [(Above, Whole n0)]) ++
  (provided all_exits e && has f (IsSure root) conclude [(AtLeast, Whole n1)]) ++
  (provided has f Leaks || negb (all_exits e) conclude [(Below, Whole n1)]).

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
  unfold term_evidence. each_comparison; cbn [related less extended_of]; rewrite ?val_lit, ?real_0, ?real_1; auto; try lra.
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
  (AtLeast, Whole (lit (cost root))) :: (AtLeast, Whole (value_or f WorkLow n0)) ::
  (provided has f (Pays root) conclude [(Above, Whole n0)]) ++
  (provided has f WorkHigh conclude [(AtMost, Whole (value_or f WorkHigh n1))]) ++
  (provided has f (IsFinite root) conclude [(Below, Unbounded)]) ++
  (provided has f Leaks || has f Endless conclude [(AtLeast, Unbounded)]).

Lemma zeta_ge_mu k : fst k = root -> Summable k -> cost root * mu k <= zeta k.
Proof.
  intros R S. rewrite (zeta_fixed k S), R.
  lapply (keeps_sign _ _ slope_matrix zeta k); [lra | eauto using zeta_nonneg, summable_uses].
Qed.
Lemma work_evident x : Is (Finite root) (mass zeta root) x -> Evident x work_evidence.
Proof.
  assert (Finite root -> cost root <= mass zeta root) as Floor.
  { intros F. rewrite <- (Rmult_1_r (cost root)), <- (sure_mass root (proj1 F)), !mass_sum. termwise. intros. apply zeta_ge_mu, finite_summable; auto. }
  pose proof (HF WorkLow) as Low. pose proof (HF WorkHigh) as High. simpl in Low, High.
  intros H. unfold work_evidence. each_comparison.
  - destruct H as [[?%Floor ->]|[_ ->]]; simpl; reals; lra.
  - destruct H as [[F ->]|[_ ->]]; simpl; auto. apply Rle_not_lt. unfold value_or. destruct (get f WorkLow); reals; auto.
    now apply work_fixed.
  - destruct H as [[F ->]|[_ ->]]; simpl; auto. reals. apply (known_paying HF _ Check). auto using work_fixed, finite_everywhere.
  - unfold has, value_or in *. destruct (get f WorkHigh) as [q|]; [|easy]. destruct (High q eq_refl) as [S B].
    destruct H as [[F ->]|[[] _]]; [|split; [|exists q]; auto]. apply Rle_not_lt. refine (cv_le _ _ _ _ B).
    apply weigh_cv. intros. now apply zeta_cv, finite_summable.
  - apply (known_finite HF) in Check. now destruct H as [[_ ->]|[]].
  - destruct H as [[F _]|[_ ->]]; [|simpl; auto]. apply orb_prop in Check as [[_ []]%(known HF)|[_ []]%(known HF)]; apply F.
Qed.

Definition given_evidence e : evidence :=
  let low := nsum (chosen L e) (fun k => value_or f (ZetaLow k) n0) in
  let high := nsum (chosen L e) (fun k => value_or f (ZetaHigh k) n0) in
  (AtLeast, Whole (lit (cost root))) :: (AtLeast, Ratio low (chance_high e)) ::
  (provided existsb (fun k => has f (PaysOn k)) (chosen L e) conclude [(Above, Whole n0)]) ++
  (provided forallb (fun k => has f (ZetaHigh k)) (chosen L e) conclude
     (Below, Unbounded) :: (provided nlt n0 (chance_low e) conclude [(AtMost, Ratio high (chance_low e))]) ++
     (provided nle high n0 conclude [(AtMost, Whole n0)])) ++
  (provided existsb (fun k => has f (ZetaInfinite k)) (chosen L e) conclude [(AtLeast, Unbounded)]) ++
  (provided all_exits e && has f (IsSure root) conclude work_evidence).

Lemma given_evident e x : some_exit e = true ->
  Is (All_summable L e) (sum (chosen L e) zeta / sum (chosen L e) mu) x -> Evident x (given_evidence e).
Proof.
  intros Some H. destruct (chance_range e) as (? & ? & _ & Pos). specialize (Pos Some). pose proof (Rinv_0_lt_compat _ Pos).
  assert (All_summable L e -> 0 <= cost root * sum (chosen L e) mu <= sum (chosen L e) zeta) as Floor.
  { intros S. pose proof (cost_nonneg root). split; [nra|]. termwise. intros k K. apply zeta_ge_mu; auto. apply (chosen_valid _ _ _ K). }
  assert (forallb (fun k => has f (ZetaHigh k)) (chosen L e) = true ->
          All_summable L e /\ sum (chosen L e) zeta <= nsum (chosen L e) (fun k => value_or f (ZetaHigh k) n0)) as High.
  { intros All. split_checks. assert (forall k, In k (chosen L e) -> forall t, effort t k <= value_or f (ZetaHigh k) n0) as B.
    { intros k K. specialize (All k K). unfold has, value_or in *. destruct get eqn:E; [apply (HF _ _ E) | easy]. }
    assert (All_summable L e) as S by (intros k K; eexists; now apply B). split; auto.
    rewrite val_sum. termwise. intros k K. apply (cv_le _ _ _ (zeta_cv k (S k K))). auto. }
  assert (all_exits e && has f (IsSure root) = true -> Evident x work_evidence) as Unconditional.
  { intros [All S%(known_sure HF)]%andb_prop. apply work_evident. unfold Is in *. rewrite (finite_all L e All).
    unfold Rdiv in H. rewrite !sum_all, (sure_mass root), Rinv_1, Rmult_1_r in H by auto. tauto. }
  unfold given_evidence. revert Unconditional. generalize work_evidence. intros l Unconditional. each_comparison; auto.
  - destruct H as [[?%Floor ->]|[_ ->]]; [apply Rle_not_lt | simpl; auto].
    replace (val (lit (cost root))) with (cost root / 1) by (reals; lra). apply quotients_le; lra.
  - destruct H as [[S ->]|[_ ->]]; [apply Rle_not_lt | simpl; auto]. specialize (Floor S). rewrite val_sum.
    apply quotients_le; try lra. enough (sum (chosen L e) (fun k => value_or f (ZetaLow k) n0) <= sum (chosen L e) zeta) by nra.
    termwise. intros k K%S. unfold value_or. destruct get eqn:E; [now apply (HF _ _ E) | reals; now apply zeta_nonneg].
  - destruct H as [[S ->]|[_ ->]]; simpl; auto. apply existsb_exists in Check as (k & K & [? P]%(known HF)). specialize (P (S k K)).
    pose proof (sum_member _ zeta k (fun j J => zeta_nonneg j (S j J)) K). reals. nra.
  - apply High in Check as []. now destruct H as [[_ ->]|[]].
  - apply High in Check as []. destruct H as [[?%Floor ->]|[[] _]]; auto. apply Rle_not_lt.
    apply nlt_sound in Check0. rewrite val_lit, real_0 in Check0. apply quotients_le; auto. nra.
  - apply High in Check as []. destruct H as [[_ ->]|[[] _]]; auto. apply Rle_not_lt. apply nle_sound in Check0. rewrite val_lit, real_0 in *. nra.
  - apply existsb_exists in Check as (k & K & [? N]%(known HF)). destruct H as [[S _]|[_ ->]]; simpl in *; auto.
Qed.

(** Time is compared with infinity only. It is infinite exactly when work is. *)
Definition time_evidence (of_work : evidence) : evidence :=
  (provided follows of_work Below Unbounded conclude [(Below, Unbounded)]) ++ (provided follows of_work AtLeast Unbounded conclude [(AtLeast, Unbounded)]).
Lemma time_evident finite r x y l : Is finite r x -> Evident x l -> (y = Infinity <-> ~ finite) -> Evident y (time_evidence l).
Proof.
  intros H E Y. unfold time_evidence. each_comparison; apply (follows_sound _ _ _ _ E) in Check;
    destruct H as [[? ->]|[? ->]], y; simpl in *; intuition easy.
Qed.

Definition covers x :=
  match x, counted with Time, _ => timed m | Total Work, Work => true | Total (Cost a), Cost b => Pos.eqb a b | _, _ => false end.
Lemma covers_spec x : covers x = true -> x = Paid \/ x = Time /\ timed m = true.
Proof. unfold covers. destruct x as [[]|], counted; auto; try easy. intros ->%Pos.eqb_eq. auto. Qed.
(** Whatever may run for ever can pay. *)
Definition settled := has f (IsSure root) || forallb (fun n => has f (Pays n) || has f (IsSure n)) nodes.
Lemma settled_sound : settled = true -> forall n, Paying n \/ Sure n.
Proof.
  intros [?%(known_sure HF)|H]%orb_prop n; auto using sure_everywhere. split_checks.
  destruct (listed_or_leaf n) as [[?%(known_paying HF)|?%(known_sure HF)]%H%orb_prop|[E _]]; auto. right. apply sure_up. now rewrite E.
Qed.

Definition evidence_for q : option evidence :=
  let for_measure x l := match x with Total _ => l | Time => time_evidence l end in
  match q with
  | Term e => if told_apart L e then Some (term_evidence e) else None
  | Mean x => if covers x && settled then Some (for_measure x work_evidence) else None
  | Given x e => if covers x && told_apart L e && some_exit e then Some (for_measure x (given_evidence e)) else None
  end.

Theorem evidence_sound q l : evidence_for q = Some l -> exists x, has_value m q x /\ Evident x l.
Proof.
  destruct q as [e|x|x e]; cbn [evidence_for has_value].
  - destruct told_apart eqn:Apart; [|easy]. intros [= <-]. eauto using chance_is_mu, term_evident.
  - destruct (_ && _) eqn:H; [|easy]. apply andb_prop in H as [X%covers_spec S]. intros [= <-].
    destruct (is_exists _ _ _ (work_bounded m L OK SIM (settled_sound S)) (work_is_zeta m L OK SIM)) as (w & W & I).
    destruct X as [->|[-> Timed]]; [eauto using work_evident|].
    destruct (supremum_exists (mean m Time)) as (t & T & E). rewrite (time_bounded m L OK SIM Timed) in E.
    eauto 6 using work_evident, time_evident.
  - destruct (_ && _) eqn:H; [|easy]. apply andb_prop in H as [[X%covers_spec Apart]%andb_prop Possible]. intros [= <-].
    set (p := sum (chosen L e) mu). assert (0 < p) by now apply chance_range.
    pose proof (chance_is_mu m L OK SIM e Apart) as P. set (over := fun y => match y with Real r => Real (r / p) | Infinity => Infinity end).
    destruct (is_exists _ _ _ (work_on_bounded m L OK SIM e Apart) (work_on_is_zeta m L OK SIM e Apart)) as (w & W & I).
    assert (Is (All_summable L e) (sum (chosen L e) zeta / p) (over w)) as I' by (unfold Is; destruct I as [[? ->]|[? ->]]; auto).
    pose proof (given_evident e _ Possible I') as Ev. destruct X as [->|[-> Timed]].
    + exists (over w). split; [exists p, w|]; auto.
    + destruct (supremum_exists (mean_on m Time e)) as (t & T & E). rewrite (time_on_bounded m L OK SIM e Apart Timed) in E.
      exists (over t). split; [exists p, t; auto|]. apply (time_evident _ _ _ _ _ I' Ev). rewrite <- E. now destruct t.
Qed.

Definition establishes a :=
  let given q test := match evidence_for q with Some l => test l | None => false end in
  match a with
  | Compared q r b => given q (fun l => follows l r match b with Number b => Whole (lit b) | Inf => Unbounded end)
  | Root q p low high => given q (fun l => is_root l p low high)
  end.
Theorem establishes_sound a : establishes a = true -> meaning m a.
Proof.
  destruct a; cbn [establishes meaning]; destruct evidence_for eqn:E; try easy; apply evidence_sound in E as (x & V & E); intros H.
  - exists x. split; auto. apply (follows_sound _ _ _ _ E) in H. destruct b; auto. now rewrite whole_value, val_lit in H.
  - apply (is_root_sound _ _ _ _ _ E) in H as (r & -> & H). now exists r.
Qed.
End Claims.
