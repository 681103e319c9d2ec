(** * The rules that bound a cost: [r = cost + M r] overall, and [z = cost mu + J z] for each exit *)
From ExactPSJS Require Export ClassRules.

Section WorkRules.
Context {NU : numbers} {G : graph} {WF : wellformed}.
Variable f : facts.
Hypothesis HF : True_facts f.
Notation M := (offspring mu).

Definition no_weight (_ : exit) := n0.

Definition paying_rule n :=
  provided qlt 0 (cost n) || existsb (fun m => has f (Pays m)) (successors n) conclude [(Pays n, n0)].
Lemma paying_rule_sound n : Sound (paying_rule n).
Proof.
  apply sound_if. intros [H|(m & I & P%(known_paying HF))%existsb_exists]%orb_prop; apply sound_one, paying_up; reals; eauto.
Qed.
Definition paying_on_rule k :=
  provided member (snd k) (exits (fst k)) && (qlt 0 (cost (fst k)) || existsb (fun j => has f (PaysOn j)) (uses k)) conclude [(PaysOn k, n0)].
Lemma paying_on_rule_sound k : Sound (paying_on_rule k).
Proof.
  apply sound_if. intros [V%in_member [H|(j & J & [? P]%(known HF))%existsb_exists]%orb_prop]%andb_prop;
    apply sound_one, paying_on_up; reals; eauto.
Qed.

(** Whether [r >= sign * cost + M r]. The lower bound negates [r]. *)
Definition pays (sign : Q) (r : node -> scalar) n :=
  nle (nadd (lit (sign * cost n)) (mean_bound f true (gains r no_weight n))) (room r no_weight n).

Lemma pays_sound sign r : forallb (pays sign (within nodes r no_weight)) nodes = true -> Sure root ->
  let r := within nodes r no_weight in forall n, sign * cost n + M (fun n => r n) n <= r n.
Proof.
  intros H S r' n. split_checks. fold r' in H. destruct (set_spec nodes n) as [I|N].
  - specialize (H n I). unfold pays in H. reals. pose proof (under_mu true n (fun _ => sure_everywhere n S)) as U.
    pose proof (mean_bound_sound f HF _ _ _ _ U (gains_lottery r' no_weight _ _ _ U)).
    pose proof (excess_fixed r' no_weight n) as E. replace (excess r' no_weight mu) with (fun n => val (r' n)) in E.
    + unfold loss in E. lra.
    + extensionality m. unfold excess, weigh, no_weight. rewrite sum_zero; intros; reals; lra.
  - destruct (listed n) as [|[K _]]; [easy|]. unfold cost, offspring, children, branches, r', within. rewrite K.
    destruct (set_spec nodes n); [easy|]. unfold no_weight. simpl. reals. lra.
Qed.

Definition work_upper_rule r :=
  let r := within nodes (fun n => nmax n0 (r n)) no_weight in
  provided forallb (pays 1 r) nodes && has f (IsSure root) conclude [(WorkHigh, r root)].

Lemma work_upper_rule_sound r : Sound (work_upper_rule r).
Proof.
  apply sound_if. intros [H S%(known_sure HF)]%andb_prop. apply sound_one. split; auto.
  intros t. generalize root. induction t; intros n.
  - rewrite spent_start. unfold within, no_weight. destruct has; reals; extremes.
  - pose proof (pays_sound _ _ H S n) as P. rewrite real_1 in P. pose proof (spent_step t n (sure_everywhere n S)).
    pose proof (matrix_mono mean_matrix _ _ n (fun m _ => IHt m)). lra.
Qed.

Definition work_lower_rule r :=
  let r := within nodes r no_weight in
  provided forallb (pays (-1) r) nodes && forallb (fun n => has f (Pays n) || nle n0 (r n)) nodes conclude [(WorkLow, nopp (r root))].

Lemma work_lower_rule_sound r : Sound (work_lower_rule r).
Proof.
  apply sound_if. intros [H Only]%andb_prop. apply sound_one. intros F. pose proof (pays_sound _ _ H (proj1 F)) as P.
  set (r' := within nodes r no_weight) in *.
  lapply (no_subinvariant_vector (fun n => -1 * r' n + -1 * mass zeta n) F); [intros N; specialize (N root); reals; lra|].
  intros n. rewrite (linear _ _ mean_matrix). specialize (P n). destruct (work_fixed n (finite_everywhere n F)).
  rewrite real_minus_1 in P. split; [lra|]. destruct (set_spec nodes n) as [I|N].
  - split_checks. apply Only, orb_prop in I as [?%(known_paying HF)|]; auto. reals. lra.
  - unfold r', within, no_weight. destruct (set_spec nodes n); [easy|]. reals. lra.
Qed.

Definition conditional_upper_rule B (z : vector) :=
  let inside := set_of B in
  provided forallb (fun k => nle n0 (z k) && nle (nadd (nmul (lit (cost (fst k))) (upper f k)) (num_jacobian (upper f) z k)) (z k)
                             && forallb (has inside) (uses k)) B
  conclude map (fun k => (ZetaHigh k, z k)) B.

Lemma conditional_upper_rule_sound B z : Sound (conditional_upper_rule B z).
Proof.
  apply sound_if. intros H. split_checks. apply sound_map. intros k I t. revert t k I.
  apply (effort_upper (fun k => In k B) (fun k => z k)). intros k I%H. reals.
  assert (forall j, In j (uses k) -> In j B) as Closed by (intros; apply in_set; auto). repeat split; auto.
  pose proof (cost_nonneg (fst k)). pose proof (upper_sound HF k).
  lapply (jacobian_mono mu (fun k => upper f k) (fun k => z k) (fun k => z k) k); [nra|].
  intros j J%Closed%H. reals. pose proof (mu_nonneg j). pose proof (upper_sound HF j). lra.
Qed.

(** Whether [z <= price * cost mu + J z] on [B]. *)
Definition falls_short (price : Q) B (z : vector) :=
  let z := within B z (fun _ => n0) in
  forallb (fun k => (has f (PaysOn k) || nle (z k) n0) && nle n0 (z k) &&
                    nle (z k) (nadd (nmul (lit (price * cost (fst k))) (lower f k)) (num_jacobian (lower f) z k))) B.

Lemma falls_short_sound (price : Q) B z : 0 <= price -> falls_short price B z = true ->
  forall k, In k B -> Summable k -> z k <= price * zeta k.
Proof.
  unfold falls_short. set (z' := within B z _). intros P H k I S. split_checks.
  assert (forall j, In j B \/ val (z' j) = 0) as Out by (intros j; unfold z', within; destruct (set_spec B j); reals; auto).
  assert (forall j, 0 <= z' j) as Z0 by (intros j; destruct (Out j) as [?%H|]; reals; lra).
  replace (z k) with (z' k) by (unfold z', within; now destruct (set_spec B k)).
  enough (1 * z' k + - price * zeta k <= 0) by lra.
  apply (nothing_subinvariant (fun k => 1 * z' k + - price * zeta k)); auto. intros j Sj. split.
  2: { pose proof (zeta_nonneg j Sj). destruct (Out j) as [J%H|]; [split_checks | nra].
       match goal with E : _ || _ = true |- _ => apply orb_prop in E as [[? ?]%(known HF)|] end; auto. reals. nra. }
  rewrite (linear _ _ slope_matrix), (zeta_fixed j Sj).
  assert (0 <= price * cost (fst j)) by (pose proof (cost_nonneg (fst j)); nra). pose proof (lower_sound HF j).
  lapply (jacobian_mono (fun k => lower f k) mu (fun k => z' k) (fun k => z' k) j).
  - destruct (Out j) as [?%H|]; reals; nra.
  - intros i _. specialize (Z0 i). pose proof (lower_sound HF i). lra.
Qed.

Definition conditional_lower_rule B z := provided falls_short 1 B z conclude map (fun k => (ZetaLow k, z k)) B.
Lemma conditional_lower_rule_sound B z : Sound (conditional_lower_rule B z).
Proof.
  apply sound_if. intros H. apply sound_map. intros k I S.
  apply falls_short_sound with (k := k) in H; rewrite ?real_1 in *; auto; lra.
Qed.

Definition conditional_infinite_rule B y :=
  provided falls_short 0 B y conclude flags ZetaInfinite (filter (fun k => nlt n0 (y k)) B).
Lemma conditional_infinite_rule_sound B y : Sound (conditional_infinite_rule B y).
Proof.
  apply sound_if. intros H. apply sound_map. intros k [I P]%filter_In S. reals.
  apply falls_short_sound with (k := k) in H; rewrite ?real_0 in *; auto; lra.
Qed.

(** An infinite cost passes to each unknown that uses it, and to the whole. *)
Definition inherit_rule k :=
  provided existsb (fun j => has f (ZetaInfinite j)) (k :: uses k) conclude [(ZetaInfinite k, n0); (Endless, n0)].
Lemma inherit_rule_sound k : Sound (inherit_rule k).
Proof.
  apply sound_if. intros (j & J & [? N]%(known HF))%existsb_exists.
  assert (~ Summable k) as H by (destruct J as [<-|]; eauto using summable_uses).
  intros ? [<-|[<-|[]]]; auto. intros F. apply H, finite_summable, finite_everywhere, F.
Qed.
End WorkRules.
