(** * Exact arithmetic with rationals, and with polynomials in one algebraic number *)
From ExactPSJS Require Export Semantics Sums.

(** ** Polynomials, from the constant term up *)
Fixpoint padd (p q : list Q) := match p, q with a :: p, b :: q => qadd a b :: padd p q | [], r | r, [] => r end.
Definition pscale (c : Q) := map (Qmult c).
Definition pat (p : list Q) (x : Q) := fold_right (fun c rest => c + x * rest)%Q 0%Q p.
Fixpoint pslope (p : list Q) (x : Q) := match p with [] => 0%Q | _ :: p => (pat p x + x * pslope p x)%Q end.
Definition gain := map (qmax 0).

Lemma poly_add p q x : polynomial (padd p q) x = polynomial p x + polynomial q x.
Proof. revert q. induction p; intros []; simpl; rewrite ?IHp; reals; lra. Qed.
Lemma poly_scale c p x : polynomial (pscale c p) x = c * polynomial p x.
Proof. induction p; simpl; rewrite ?IHp; reals; lra. Qed.
Lemma real_pat p x : Q2R (pat p x) = polynomial p x.
Proof. induction p; simpl; rewrite ?Q2R_plus; reals; rewrite ?IHp; lra. Qed.
Lemma poly_parts p x : polynomial p x = polynomial (gain p) x - polynomial (gain (pscale (-1) p)) x.
Proof. induction p; simpl; [lra|]. reals. rewrite IHp. extremes. Qed.
(** With no negative coefficient, a polynomial and its slope both grow from 0 on. *)
Lemma gain_grows p x y : 0 <= x <= y -> 0 <= polynomial (gain p) x <= polynomial (gain p) y.
Proof. intros H. induction p; simpl; [lra|]. reals. pose proof (Rmax_l 0 a). nra. Qed.
Lemma gain_slope p (low high : Q) x y : 0 <= low <= x -> x <= y <= high -> 0 <= pslope (gain p) low /\
  pslope (gain p) low * (y - x) <= polynomial (gain p) y - polynomial (gain p) x <= pslope (gain p) high * (y - x).
Proof.
  intros L H. induction p as [|c p (S & Lo & Hi)]; simpl; rewrite ?Q2R_plus; reals; [lra|]. rewrite !real_pat.
  pose proof (gain_grows p low y ltac:(lra)). pose proof (gain_grows p y high ltac:(lra)).
  assert (0 <= pslope (gain p) low * (y - x)) by nra. repeat split; nra.
Qed.

Section Interval.
Variables low high : Q.
Definition positive_on p := qlt (pat (gain (pscale (-1) p)) high) (pat (gain p) low).
Definition rising_on p := qlt (pslope (gain (pscale (-1) p)) high) (pslope (gain p) low).
Lemma positive_on_sound p x : 0 <= low -> low <= x <= high -> positive_on p = true -> 0 < polynomial p x.
Proof.
  intros L X H%real_lt. rewrite !real_pat in H. rewrite poly_parts.
  pose proof (gain_grows p low x). pose proof (gain_grows (pscale (-1) p) x high). lra.
Qed.
Lemma one_root p x y : 0 <= low -> low <= x <= high -> low <= y <= high -> rising_on p || rising_on (pscale (-1) p) = true ->
  polynomial p x = polynomial p y -> x = y.
Proof.
  intros L. assert (forall p x y, low <= x < y -> y <= high -> rising_on p = true -> polynomial p x < polynomial p y) as Rises.
  { clear p x y. intros p x y X Y H%real_lt. rewrite (poly_parts p x), (poly_parts p y).
    destruct (gain_slope p low high x y), (gain_slope (pscale (-1) p) low high x y); nra. }
  intros X Y [H|H]%orb_prop E; pose proof (fun A B => Rises _ x y A B H) as A; pose proof (fun A B => Rises _ y x A B H) as B;
    rewrite ?poly_scale, ?real_minus_1 in *; lra.
Qed.
End Interval.

(** ** The field of a root of [x ^ length lower + lower] between [low] and [high] *)
Record number_field := { lower_terms : list Q; field_low : Q; field_high : Q }.
Definition field_ok F := let p := lower_terms F ++ [1%Q] in
  qle 0 (field_low F) && qle (field_low F) (field_high F) && qle (pat p (field_low F) * pat p (field_high F)) 0.

Section Field.
Variable F : number_field.
Hypothesis OK : field_ok F = true.

Lemma root_exists : { x | 0 <= field_low F /\ field_low F <= x <= field_high F /\ polynomial (lower_terms F ++ [1%Q]) x = 0 }.
Proof.
  unfold field_ok in OK. set (p := _ ++ _) in *. reals. rewrite !real_pat in *.
  destruct (IVT_cor (polynomial p) (field_low F) (field_high F)) as [x ?]; eauto. clear. induction p; simpl.
  - now apply continuity_const.
  - apply (continuity_plus (fun _ => a)); [now apply continuity_const|]. apply (continuity_mult id); auto using derivable_continuous, derivable_id.
Qed.
Definition alpha := proj1_sig root_exists.

Definition reduce p := let d := length (lower_terms F) in padd (firstn d p) (match skipn d p with
  | [c] => pscale (- c) (lower_terms F) | rest => repeat 0%Q (if rest then O else d) ++ rest end).
Definition pmul p q := fold_right (fun c rest => padd (pscale c q) (reduce (0%Q :: rest))) [] p.

Lemma poly_app p q x : polynomial (p ++ q) x = polynomial p x + x ^ length p * polynomial q x.
Proof. induction p; simpl; rewrite ?IHp; lra. Qed.
Lemma poly_reduce p : polynomial (reduce p) alpha = polynomial p alpha.
Proof.
  unfold reduce. set (d := length _). rewrite poly_add. rewrite <- (firstn_skipn d p) at 3. rewrite poly_app. f_equal.
  pose proof (skipn_length d p) as Len. rewrite firstn_length. destruct (skipn d p) as [|c rest]; [simpl; lra|].
  replace (Nat.min d (length p)) with d by (simpl in Len; lia). destruct rest.
  - destruct (proj2_sig root_exists) as (_ & _ & Root). fold alpha in Root. rewrite poly_app in Root. fold d in Root.
    rewrite poly_scale. simpl in *. rewrite real_1 in Root. reals. nra.
  - rewrite poly_app, repeat_length. enough (polynomial (repeat 0%Q d) alpha = 0) by lra. clear Len. induction d; simpl; reals; nra.
Qed.
Lemma poly_mul p q : polynomial (pmul p q) alpha = polynomial p alpha * polynomial q alpha.
Proof. induction p; cbn [pmul fold_right]; [simpl; lra|]. fold (pmul p q). rewrite poly_add, poly_scale, poly_reduce. simpl. rewrite IHp. reals. lra. Qed.

(** Where the interval cannot tell which of two numbers is larger, their maximum is a real that nothing is computed with. *)
Inductive element := Rational (q : Q) | Algebraic (p : list Q) | Unsettled (r : unit -> R).
Definition real_of a := match a with Rational q => Q2R q | Algebraic p => polynomial p alpha | Unsettled r => r tt end.
Definition coefficients a := match a with Rational q => Some [q] | Algebraic p => Some p | Unsettled _ => None end.
Definition is_zero := forallb (fun c : Q => Z.eqb (Qnum c) 0).
Definition element_of p := if is_zero (tl p) then Rational (hd 0%Q p) else Algebraic p.
Definition operate (on_q : Q -> Q -> Q) on_p on_r a b :=
  match a, b, coefficients a, coefficients b with
  | Rational p, Rational q, _, _ => Rational (on_q p q)
  | _, _, Some p, Some q => element_of (on_p p q)
  | _, _, _, _ => Unsettled (fun _ => on_r (real_of a) (real_of b))
  end.
Definition eadd := operate qadd padd Rplus.
Definition emul := operate Qmult pmul Rmult.
Definition eopp a := match a with Rational q => Rational (- q) | _ => emul (Rational (-1)) a end.
Definition compare_by (test : Q -> Q -> bool) a b :=
  match a, b with
  | Rational p, Rational q => test p q
  | _, _ => match eadd b (eopp a) with
            | Rational q => test 0%Q q | Algebraic p => positive_on (field_low F) (field_high F) p | Unsettled _ => false end
  end.
Definition emax a b :=
  match a, b with
  | Rational p, Rational q => Rational (qmax p q)
  | _, _ => if compare_by qle a b then b else if compare_by qle b a then a else Unsettled (fun _ => Rmax (real_of a) (real_of b))
  end.

Lemma real_element p : real_of (element_of p) = polynomial p alpha.
Proof.
  unfold element_of. destruct is_zero eqn:Z; auto. destruct p as [|c p]; simpl in *; [now reals|].
  enough (polynomial p alpha = 0) by nra. induction p as [|[[] d] p IH]; try easy. simpl. rewrite IH by auto. unfold Q2R. simpl. lra.
Qed.
Lemma real_operate on_q on_p on_r : (forall p q : Q, Q2R (on_q p q) = on_r (Q2R p) (Q2R q)) ->
  (forall p q, polynomial (on_p p q) alpha = on_r (polynomial p alpha) (polynomial q alpha)) ->
  forall a b, real_of (operate on_q on_p on_r a b) = on_r (real_of a) (real_of b).
Proof. intros HQ HP [] []; cbn [operate coefficients]; rewrite ?real_element, ?HP; simpl; auto; f_equal; lra. Qed.
Definition real_eadd := real_operate qadd padd Rplus real_add (fun p q => poly_add p q alpha).
Definition real_emul := real_operate Qmult pmul Rmult Q2R_mult poly_mul.
Lemma real_eopp a : real_of (eopp a) = - real_of a.
Proof. destruct a; [apply Q2R_opp|..]; unfold eopp, emul; rewrite real_emul; cbn [real_of]; rewrite real_minus_1; lra. Qed.
Lemma compare_sound (strict : bool) a b : compare_by (if strict then qlt else qle) a b = true ->
  if strict then real_of a < real_of b else real_of a <= real_of b.
Proof.
  pose proof (real_eadd b (eopp a)) as E. rewrite real_eopp in E. fold eadd in E. destruct (proj2_sig root_exists) as (L & X & _).
  unfold compare_by. destruct (eadd b (eopp a)) as [q|p|], a, b, strict; try easy; cbn [real_of] in *; intros H;
    try apply (positive_on_sound _ _ _ alpha L X) in H; reals; lra.
Qed.
Lemma real_emax a b : real_of (emax a b) = Rmax (real_of a) (real_of b).
Proof.
  pose proof (compare_sound false a b) as A. pose proof (compare_sound false b a) as B. cbv iota in A, B. unfold emax.
  destruct (compare_by qle a b); [specialize (A eq_refl) | destruct (compare_by qle b a); [specialize (B eq_refl)|]];
    destruct a, b; cbn [real_of] in *; reals; auto; extremes.
Qed.

Definition numbers_in : numbers :=
  {| val := real_of; lit := Rational; from_polynomial := element_of; nadd := eadd; nmul := emul; nopp := eopp; nmax := emax;
     nle := compare_by qle; nlt := compare_by qlt; val_lit := fun _ => eq_refl;
     val_add := real_eadd; val_mul := real_emul; val_opp := real_eopp; val_max := real_emax;
     nle_sound := compare_sound false; nlt_sound := compare_sound true |}.
End Field.
