(** * The rules that bound [mu] *)
From ExactPSJS Require Export Facts.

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
Context {NU : numbers}.

Definition vector := unknown -> scalar.
Definition num_at (x : vector) w := match w with Known p => lit p | Unknown k => x k end.
Definition num_along (v : vector) w := match w with Known _ => n0 | Unknown k => v k end.
Definition within {K} {KK : Key K} (l : list K) (inside outside : K -> scalar) :=
  let s := set_of l in fun k => if has s k then inside k else outside k.

Lemma real_at x w : val (num_at x w) = at_point (fun k => x k) w.
Proof. destruct w; simpl; now reals. Qed.

Context {G : graph} {WF : wellformed}.

Definition num_equation (x : vector) k := nadd (lit (constant k)) (nsum (terms k) (fun t => nmul (num_at x (fst t)) (x (snd t)))).
Definition num_jacobian (x v : vector) k :=
  nsum (terms k) (fun t => nadd (nmul (num_along v (fst t)) (x (snd t))) (nmul (num_at x (fst t)) (v (snd t)))).
Lemma real_equation x k : val (num_equation x k) = equation (fun k => x k) k.
Proof. unfold num_equation, equation. reals. f_equal. termwise. intros. reals. now rewrite real_at. Qed.
Lemma real_jacobian x v k : val (num_jacobian x v k) = jacobian (fun k => x k) (fun k => v k) k.
Proof. unfold num_jacobian, jacobian. reals. termwise. intros [[] ?] _; simpl; now reals. Qed.
Hint Rewrite real_equation real_jacobian : real.

Variable f : facts.
Hypothesis HF : True_facts f.

Definition upper_rule (B : list unknown) (u : vector) :=
  let x := within B u (upper f) in
  provided forallb (fun k => nle n0 (u k) && nle (num_equation x k) (u k)) B conclude map (fun k => (High k, u k)) B.

Lemma upper_rule_sound B u : Sound (upper_rule B u).
Proof.
  apply sound_if. intros H. split_checks. apply sound_map. intros k I. apply mu_least. intros t. revert k I.
  induction t; intros k I%H; reals; auto. eapply Rle_trans; [apply equation_mono | eassumption].
  intros j _. split; [apply iterate_nonneg|]. unfold within. destruct (set_spec B j); auto.
  exact (Rle_trans _ _ _ (proj2 (iterate_le_mu t j)) (upper_sound HF j)).
Qed.

(** The factors by which the derivative at [x] is positive. *)
Definition live (x : vector) k := flat_map (fun t =>
  (if nlt n0 (num_at x (fst t)) then [snd t] else []) ++ (if nlt n0 (x (snd t)) then unknown_in (fst t) else [])) (terms k).
Definition nonlinear (inside : table unit) k :=
  existsb (fun t => match fst t with Known _ => false | Unknown i => has inside i && has inside (snd t) end) (terms k).

(** [l <= f l] and [J v <= v] on a connected block, with a strict row or a product of two of its unknowns.
    This serves for lower bounds and for exact points. *)
Definition lower_rule (B : list unknown) (l v : vector) :=
  let x := within B l (fun k => nmin (nmax n0 (l k)) (lower f k)) in
  let v := within B v (fun _ => n0) in
  let inside := set_of B in
  provided forallb (fun k => nlt n0 (x k) && nlt n0 (v k) && nle (x k) (num_equation x k) && nle (num_jacobian x v k) (v k)) B
    && connected (live x) B && existsb (fun k => nlt (num_jacobian x v k) (v k) || nonlinear inside k) B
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
      apply in_app_or in E as [E|E]; destruct nlt eqn:P in E; try easy; reals.
      + destruct E as [<-|[]]. rewrite real_at in P. auto.
      + destruct (fst t); [easy|]. destruct E as [<-|[]]. apply Left; simpl; auto. }
  destruct (Spreads k1 I1) as (? & Linear & _).
  - apply (Conn Tight) with k0; auto; [intros k j K J E T; now apply (Spreads k) | unfold Tight; lra].
  - rewrite Linear, orb_false_r in Strict. reals. lra.
Qed.

(** The chances of a node's exits sum to at most 1, and to 1 if it is sure. *)
Definition complement_rule n :=
  let spare := nsub n1 (nsum (exits n) (fun e => lower f (n, e))) in
  let excess := nsub (nsum (exits n) (fun e => upper f (n, e))) n1 in
  map (fun e => (High (n, e), nadd (lower f (n, e)) spare)) (exits n) ++
  (provided nle spare n0 conclude [(IsSure n, n0)]) ++
  (provided nlt excess n0 conclude [(Leaks, n0)]) ++
  (provided has f (IsSure n) conclude map (fun e => (Low (n, e), nsub (upper f (n, e)) excess)) (exits n)).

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

(** A node is sure, or has a finite cost, if its successors do. A sure node has one if each of its exits does. *)
Definition ascend_rule n :=
  (provided forallb (fun m => has f (IsSure m)) (successors n) conclude [(IsSure n, n0)]) ++
  (provided forallb (fun m => has f (IsFinite m)) (successors n) ||
            has f (IsSure n) && forallb (fun k => has f (ZetaHigh k)) (unknowns_of n) conclude [(IsFinite n, n0)]).

Lemma ascend_rule_sound n : Sound (ascend_rule n).
Proof.
  apply sound_app; apply sound_if; [intros H | intros [H|[S%(known_sure HF) H]%andb_prop]%orb_prop]; split_checks; apply sound_one.
  - apply sure_up. auto using (known_sure HF).
  - apply finite_up. auto using (known_finite HF).
  - split; auto. exists (mass zeta n). intros t. apply spent_le_zeta. intros e [q B]%(in_map (pair n))%H%(known HF). now exists q.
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
