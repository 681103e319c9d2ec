(** * Finite sums, limits of growing sequences, and rational arithmetic read in the reals *)
Require Export List Bool QArith Reals Qreals Lra Lia Psatz Classical FunctionalExtensionality.
Require Import Permutation ZifyBool.
Export ListNotations.
#[global] Open Scope R_scope.

Fixpoint sum {A} (l : list A) (f : A -> R) : R := match l with [] => 0 | a :: l => f a + sum l f end.

Section Sums.
Context {A : Type}.
Implicit Types (l : list A) (f g : A -> R).

Lemma sum_le l f g : (forall a, In a l -> f a <= g a) -> sum l f <= sum l g.
Proof. induction l; simpl; intros H; [lra | apply Rplus_le_compat; auto]. Qed.
Lemma sum_ext l f g : (forall a, In a l -> f a = g a) -> sum l f = sum l g.
Proof. induction l; simpl; intros H; f_equal; auto. Qed.
Lemma sum_zero l f : (forall a, In a l -> f a = 0) -> sum l f = 0.
Proof. induction l; simpl; intros H; [|rewrite H, IHl]; auto; lra. Qed.
Lemma sum_nonneg l f : (forall a, In a l -> 0 <= f a) -> 0 <= sum l f.
Proof. intros. rewrite <- (sum_zero l (fun _ => 0)) at 1; auto using sum_le. Qed.
Lemma sum_plus l f g : sum l f + sum l g = sum l (fun a => f a + g a).
Proof. induction l; simpl; lra. Qed.
Lemma sum_minus l f g : sum l f - sum l g = sum l (fun a => f a - g a).
Proof. induction l; simpl; lra. Qed.
Lemma sum_scale l f c : c * sum l f = sum l (fun a => c * f a).
Proof. induction l; simpl; lra. Qed.
Lemma sum_scale_r l f c : sum l f * c = sum l (fun a => f a * c).
Proof. induction l; simpl; lra. Qed.
Lemma sum_app l l' f : sum (l ++ l') f = sum l f + sum l' f.
Proof. induction l; simpl; lra. Qed.
Lemma sum_member l f a : (forall a, In a l -> 0 <= f a) -> In a l -> f a <= sum l f.
Proof.
  intros H I. destruct (in_split _ _ I) as (p & q & ->). rewrite sum_app; simpl.
  assert (0 <= sum p f /\ 0 <= sum q f) by (split; apply sum_nonneg; auto with datatypes). lra.
Qed.
(** No term falls further short than the whole sum. *)
Lemma sum_gap l f g a : (forall a, In a l -> f a <= g a) -> In a l -> g a - f a <= sum l g - sum l f.
Proof.
  intros H I. rewrite sum_minus. apply (sum_member l (fun a => g a - f a)); auto.
  intros b B. specialize (H b B). lra.
Qed.
Lemma sum_filter l f p : sum (filter p l) f = sum l (fun a => if p a then f a else 0).
Proof. induction l; simpl; [|destruct (p a); simpl]; lra. Qed.
Lemma sum_subset l l' f p : NoDup l -> NoDup l' -> incl l l' -> (forall a, p a = true <-> In a l) ->
  sum l' (fun a => if p a then f a else 0) = sum l f.
Proof.
  intros N N' I P. rewrite <- sum_filter. assert (Permutation (filter p l') l) as H.
  { apply NoDup_Permutation; auto using NoDup_filter. intros a. rewrite filter_In, P. intuition. }
  clear -H. induction H; simpl; lra.
Qed.
Lemma cv_constant c : Un_cv (fun _ => c) c.
Proof. intros e E. exists O. intros. rewrite R_dist_eq. lra. Qed.
Lemma sum_cv l (u : nat -> A -> R) f :
  (forall a, In a l -> Un_cv (fun t => u t a) (f a)) -> Un_cv (fun t => sum l (u t)) (sum l f).
Proof. induction l; simpl; intros H; [apply cv_constant | apply CV_plus; auto]. Qed.

(** The largest ratio of [y] to [w] among the members with [P], or 0. *)
Lemma largest_ratio l (P : A -> Prop) (y w : A -> R) : (forall a, In a l -> P a -> 0 < w a) ->
  exists r, 0 <= r /\ (forall a, In a l -> P a -> y a <= r * w a) /\
            (r = 0 \/ exists a, In a l /\ P a /\ y a = r * w a).
Proof.
  induction l as [|b l IH]; simpl; intros W; [exists 0; intuition lra|].
  destruct IH as (r & R0 & Le & At); auto.
  destruct (classic (P b /\ r * w b < y b)) as [[B L]|N].
  - assert (0 < w b) by auto. assert (y b = y b / w b * w b) as E by (field; lra).
    assert (r < y b / w b) by nra. exists (y b / w b). split; [lra|]. split; [|eauto 6].
    intros a [<-|I] Pa; [lra|]. specialize (Le a I Pa). assert (0 < w a) by auto. nra.
  - exists r. split; auto. split; [|firstorder].
    intros a [<-|I] Pa; auto. apply Rnot_lt_le. tauto.
Qed.
End Sums.

Lemma sum_map {A B} (h : A -> B) l f : sum (map h l) f = sum l (fun a => f (h a)).
Proof. induction l; simpl; lra. Qed.
Lemma sum_flat_map {A B} (h : A -> list B) l f : sum (flat_map h l) f = sum l (fun a => sum (h a) f).
Proof. induction l; simpl; rewrite ?sum_app; lra. Qed.
Lemma sum_swap {A B} (l : list A) (l' : list B) f :
  sum l (fun a => sum l' (f a)) = sum l' (fun b => sum l (fun a => f a b)).
Proof. induction l; simpl; [symmetry; apply sum_zero; auto | rewrite IHl; apply sum_plus]. Qed.

(** Turns a comparison of combined sums over one list into a comparison of their terms. *)
Ltac termwise :=
  repeat (rewrite sum_scale || rewrite sum_scale_r || rewrite sum_plus || rewrite sum_minus);
  first [apply sum_le | apply sum_ext | apply sum_nonneg].

Definition Bounded (u : nat -> R) := exists b, forall t, u t <= b.

Lemma limit_exists u : { r | Un_growing u -> Bounded u -> Un_cv u r }.
Proof.
  destruct (ClassicalDedekindReals.sig_not_dec (Un_growing u /\ Bounded u)) as [H|H]; [|exists 0; tauto].
  apply NNPP in H. destruct (growing_cv u) as [r ?]; [tauto | | eauto].
  destruct H as [_ [b B]]. exists b. intros ? [t ->]. auto.
Qed.
Definition limit u := proj1_sig (limit_exists u).
Lemma limit_cv u : Un_growing u -> Bounded u -> Un_cv u (limit u).
Proof. exact (proj2_sig (limit_exists u)). Qed.
Lemma cv_le u r b : Un_cv u r -> (forall t, u t <= b) -> r <= b.
Proof. intros C H. exact (Rle_cv_lim H C (cv_constant b)). Qed.
Lemma cv_shift u r s : Un_cv u r -> Un_cv (fun t => u (S t)) s -> r = s.
Proof.
  intros C. apply UL_sequence. intros e E. destruct (C e E) as [n H]. exists n. intros. apply H. lia.
Qed.
Lemma growing_le u s t : Un_growing u -> (s <= t)%nat -> u s <= u t.
Proof. intros. apply Rge_le, growing_prop; auto. Qed.
Lemma eventually_all {A} (l : list A) (P : nat -> A -> Prop) :
  (forall a, In a l -> exists T, forall t, (T <= t)%nat -> P t a) ->
  exists T, forall t, (T <= t)%nat -> forall a, In a l -> P t a.
Proof.
  induction l as [|a l IH]; simpl; intros H; [now exists O|]. destruct IH as [T Rest]; auto.
  destruct (H a) as [S First]; auto. exists (T + S)%nat. intros t L ? [<-|I]; [apply First | apply Rest]; auto; lia.
Qed.
Lemma bounded_together {A} (l : list A) (u : A -> nat -> R) :
  (forall a, In a l -> Bounded (u a)) -> exists b, 0 <= b /\ forall a t, In a l -> u a t <= b.
Proof.
  induction l as [|a l IH]; simpl; intros H; [exists 0; intuition lra|].
  destruct IH as (b & B0 & B); auto. destruct (H a) as [c C]; auto. exists (Rmax b c).
  pose proof (Rmax_l b c). pose proof (Rmax_r b c). split; [lra|].
  intros a' t [<-|I]; [specialize (C t) | specialize (B a' t I)]; lra.
Qed.

(** The checker computes in [Q]. [reals] restates what it has found. *)
Coercion Q2R : Q >-> R.
(** A product is quick if its first factor has few ones in binary, as denominators often have. *)
Definition cross (a b : Q) := (Zpos (Qden b) * Qnum a)%Z.
Definition qadd (a b : Q) : Q :=
  if Z.eqb (Qnum a) 0 then b else if Z.eqb (Qnum b) 0 then a
  else if Pos.eqb (Qden a) (Qden b) then Qnum a + Qnum b # Qden a
  else Qred (cross a b + cross b a # Qden a * Qden b).
Definition qle (a b : Q) := if Pos.eqb (Qden a) (Qden b) then Z.leb (Qnum a) (Qnum b) else Z.leb (cross a b) (cross b a).
Definition qlt (a b : Q) := negb (qle b a).
Definition qmax (a b : Q) := if qle a b then b else a.
Fixpoint qsum {A} (l : list A) (f : A -> Q) : Q := match l with [] => 0%Q | a :: l => qadd (f a) (qsum l f) end.

Lemma real_0 : Q2R 0 = 0. Proof. unfold Q2R; simpl; lra. Qed.
Lemma real_1 : Q2R 1 = 1. Proof. unfold Q2R; simpl; lra. Qed.
Lemma real_minus_1 : Q2R (-1) = -1. Proof. unfold Q2R. simpl. lra. Qed.
Lemma real_add a b : Q2R (qadd a b) = a + b.
Proof.
  rewrite <- Q2R_plus. apply Qeq_eqR. unfold qadd, cross.
  destruct (Z.eqb_spec (Qnum a) 0), (Z.eqb_spec (Qnum b) 0), (Pos.eqb_spec (Qden a) (Qden b));
    rewrite ?Qred_correct; destruct a as [p q], b as [r s]; unfold Qeq, Qplus; cbn [Qnum Qden] in *; subst; lia.
Qed.
Lemma qle_spec (a b : Q) : BoolSpec (a <= b) (b < a) (qle a b).
Proof.
  unfold qle, cross. destruct (Pos.eqb_spec (Qden a) (Qden b)); destruct Z.leb eqn:E; constructor;
    (apply Qle_Rle || apply Qlt_Rlt); unfold Qle, Qlt; nia.
Qed.
Lemma real_le a b : qle a b = true <-> a <= b.
Proof. destruct (qle_spec a b); intuition (easy || lra). Qed.
Lemma real_lt a b : qlt a b = true <-> a < b.
Proof. unfold qlt. destruct (qle_spec b a); simpl; intuition (easy || lra). Qed.
Lemma real_max a b : Q2R (qmax a b) = Rmax a b.
Proof. unfold qmax, Rmax. destruct (qle_spec a b), Rle_dec; lra. Qed.
Lemma real_sum {A} (l : list A) f : Q2R (qsum l f) = sum l (fun a => f a).
Proof. induction l; simpl; rewrite ?real_add, ?real_0; lra. Qed.
#[global] Opaque qadd qle qlt qmax.
#[global] Hint Rewrite real_0 real_1 real_add real_max @real_sum Q2R_mult Q2R_opp : real.

Ltac split_checks := repeat match goal with
  | H : _ && _ = true |- _ => apply andb_prop in H; destruct H
  | H : forallb _ _ = true |- _ => rewrite forallb_forall in H
  end.
Ltac extremes := unfold Rmax, Rmin in *; repeat destruct Rle_dec; try lra.

(** The numbers in which witnesses are written. A comparison may give up, and then says [false]. *)
Class numbers := {
  scalar : Type;
  val : scalar -> R;
  lit : Q -> scalar;
  from_polynomial : list Q -> scalar;
  nadd : scalar -> scalar -> scalar; nmul : scalar -> scalar -> scalar; nopp : scalar -> scalar; nmax : scalar -> scalar -> scalar;
  nle : scalar -> scalar -> bool; nlt : scalar -> scalar -> bool;
  val_lit : forall q, val (lit q) = q;
  val_add : forall a b, val (nadd a b) = val a + val b;
  val_mul : forall a b, val (nmul a b) = val a * val b;
  val_opp : forall a, val (nopp a) = - val a;
  val_max : forall a b, val (nmax a b) = Rmax (val a) (val b);
  nle_sound : forall a b, nle a b = true -> val a <= val b;
  nlt_sound : forall a b, nlt a b = true -> val a < val b }.
Coercion val : scalar >-> R.
Notation n0 := (lit 0).
Notation n1 := (lit 1).

Section Derived.
Context {NU : numbers}.
Definition nsub a b := nadd a (nopp b).
Definition nmin a b := nopp (nmax (nopp a) (nopp b)).
Fixpoint nsum {A} (l : list A) (f : A -> scalar) := match l with [] => n0 | a :: l => nadd (f a) (nsum l f) end.
Lemma val_sub a b : val (nsub a b) = a - b. Proof. unfold nsub. now rewrite val_add, val_opp. Qed.
Lemma val_min a b : val (nmin a b) = Rmin a b. Proof. unfold nmin. rewrite val_opp, val_max, !val_opp. extremes. Qed.
Lemma val_sum {A} (l : list A) f : val (nsum l f) = sum l (fun a => f a).
Proof. induction l; simpl; rewrite ?val_add, ?val_lit, ?real_0; lra. Qed.
End Derived.
#[global] Hint Rewrite @val_lit @val_add @val_mul @val_opp @val_max @val_sub @val_min @val_sum : real.

Ltac read_comparison := match goal with
  | H : qle _ _ = true |- _ => apply real_le in H; autorewrite with real in H
  | H : qlt _ _ = true |- _ => apply real_lt in H; autorewrite with real in H
  | H : nle _ _ = true |- _ => apply nle_sound in H; autorewrite with real in H
  | H : nlt _ _ = true |- _ => apply nlt_sound in H; autorewrite with real in H
  end.
Ltac reals := cbv beta in *; split_checks; repeat read_comparison; autorewrite with real.
