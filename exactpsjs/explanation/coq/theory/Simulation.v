(** * The graph moves as the model does

    The check allows several states to share an exit, and several symbols a node. So it covers merging too. *)
From ExactPSJS Require Export Runs Means.

(** The exit of each state; for each symbol in reach, its node and those of its right sides; and a bound on
    the nesting and the width of the right sides. *)
Record layout := { state_exits : table exit; symbols : list (tree * (node * list node)); extent : nat }.

Section Simulation.
Context {G : graph} {WF : wellformed} {TA : tally} {CU : cutoff}.
Variables (m : model) (L : layout).
Hypothesis OK : model_ok m = true.

(** The mean payoff when the runs of a node are cut off at depth [k]. *)
Fixpoint descends k n (H : exit -> payoff) : payoff :=
  match k with
  | O => floor
  | S k => match kind_of n with
           | Done e => H e
           | Choice rules => fun w => expect rules (fun n' => descends k n' H (w + cost n))
           | Bind c next => descends k c (fun e => descends k (next e) H)
           end
  end.

Lemma descends_floored k n H : Floored H -> floor <<= descends k n H.
Proof.
  revert n H. induction k; intros n H N; simpl; [apply at_most_refl|]. pose proof (kind_facts n) as K.
  destruct kind_of; auto; [|apply IHk; intros e; auto].
  intros w W. rewrite <- (Rmult_1_l (floor w)), <- (proj2 K). unfold expect. termwise. intros r ?%K. pose proof (cost_nonneg n).
  apply Rmult_le_compat_l; [lra|]. eapply Rle_trans; [apply floor_grows | apply IHk]; auto; lra.
Qed.
Lemma descends_affine k n a b : keeps = false -> descends k n (fun e w => a e + b e * w) =
  fun w => weigh (iterate k) n a + weigh (effort k) n b + weigh (iterate k) n b * w.
Proof.
  intros K. revert n a b. induction k; intros n a b; extensionality w.
  - unfold weigh. rewrite !sum_zero; simpl; unfold floor; rewrite ?K; intros; lra.
  - rewrite weigh_effort, weigh_jacobian. cbn [iterate descends]. rewrite !weigh_equation.
    unfold cost, results, branches. destruct kind_of as [e|rules|c next]; rewrite ?sum_map; simpl; reals.
    + lra.
    + rewrite !Rplus_0_l. unfold expect. termwise. intros. rewrite IHk. simpl. lra.
    + erewrite (functional_extensionality (fun e => descends k (next e) _)) by (intros; apply IHk). rewrite IHk.
      rewrite !Rplus_0_l, Rmult_0_l, Rplus_0_l. unfold weigh at 1 4 6. termwise. intros. lra.
Qed.
Lemma descends_accrued k n a : keeps = true -> descends k n (fun e w => a e + w) = fun w => weigh (iterate k) n a + accrued k n + w.
Proof.
  intros K. revert n a. induction k; intros n a; extensionality w.
  - unfold weigh. rewrite !sum_zero; simpl; unfold floor; rewrite ?K; intros; lra.
  - cbn [iterate descends accrued]. rewrite weigh_equation. pose proof (kind_facts n) as Sum.
    unfold offspring, cost, children, results, branches. destruct kind_of as [e|rules|c next]; rewrite ?sum_map; simpl; reals.
    + lra.
    + rewrite !Rplus_0_l. set (paid := Rmax _ _). destruct Sum as [_ Sum].
      match goal with |- ?l = ?a + (_ + ?b) + _ => enough (l = a + b + (paid + w) * sum rules (fun r => fst r)) as -> by (rewrite Sum; lra) end.
      unfold expect. termwise. intros. rewrite IHk. lra.
    + erewrite (functional_extensionality (fun e => descends k (next e) _)) by (intros; apply IHk). rewrite IHk.
      match goal with |- ?l + _ + _ = _ + ?a + (_ + (_ + ?b)) + _ => enough (l = a + b) by lra end. unfold weigh at 1. termwise. intros. lra.
Qed.

Definition exit_of t := match t with Name a => match get (state_exits L) a with Some e => e | None => stuck end | _ => stuck end.
Definition states_of e := filter (fun t => Pos.eqb (exit_of t) e) (map Name (keys (state_exits L))).
Definition result n := match kind_of n with Done e => Some e | _ => None end.
Definition is_done n e := match result n with Some e' => Pos.eqb e' e | None => false end.
Definition is_symbol t n := match find (fun s => same (fst s) t) (symbols L) with Some s => Pos.eqb (fst (snd s)) n | None => false end.

Lemma in_states t : exit_of t <> stuck -> In t (states_of (exit_of t)).
Proof.
  intros N. apply filter_In. split; [|apply Pos.eqb_refl]. destruct t; [|easy]. simpl in N.
  destruct get eqn:E; [|easy]. eapply in_map, in_keys, E.
Qed.
Lemma is_done_spec n e : is_done n e = true -> kind_of n = Done e /\ In e (exits n).
Proof. pose proof (kind_facts n). unfold is_done, result. destruct kind_of; try easy. now intros ->%Pos.eqb_eq. Qed.
Lemma bind_exits n c next e e' : kind_of n = Bind c next -> In e (exits c) -> In e' (exits (next e)) -> In e' (exits n).
Proof. intros K I. apply (exits_closed n (Unknown (c, e), next e)). unfold branches. rewrite K. apply in_map_iff. eauto. Qed.

(** A tuple runs as a chain. The node [p] for its first children runs the node for all but the last of them, then that
    last child, and ends in a label for their exits. The label [stuck] says that they begin no join.
    Lists of children are reversed here. *)
Definition move n e := match kind_of n with Bind c next => if member e (exits c) then result (next e) else None | _ => None end.
Fixpoint label p us : option exit :=
  match us, kind_of p with
  | [], Done e => Some e
  | u :: us, Bind p next => match label p us with Some l => move (next l) (exit_of u) | None => None end
  | _, _ => None
  end.
Definition link_ok l n :=
  match kind_of n with
  | Bind c next => forallb (fun e => match result (next e) with
                                     | Some l' => Pos.eqb l' stuck || negb (Pos.eqb l stuck || Pos.eqb e stuck)
                                     | None => false end) (exits c)
  | _ => false
  end.
Fixpoint chain (child_ok : tree -> node -> bool) ts p :=
  match ts, kind_of p with
  | [], Done _ => true
  | t :: ts, Bind p next => chain child_ok ts p && forallb (fun l => link_ok l (next l)) (exits p) &&
                            forallb (child_ok t) (nodup Pos.eq_dec (flat_map (fun l => children (next l)) (exits p)))
  | _, _ => false
  end.
(** The lists of states whose label is not [stuck]. *)
Fixpoint begun (ts : list tree) p : list (list tree * exit) :=
  match ts, kind_of p with
  | [], Done e => [([], e)]
  | _ :: ts, Bind p next => flat_map (fun b => flat_map (fun e =>
      match move (next (snd b)) e with
      | Some l => if Pos.eqb l stuck then [] else map (fun u => (u :: fst b, l)) (states_of e)
      | None => []
      end) (flat_map exits (children (next (snd b))))) (begun ts p)
  | _, _ => []
  end.
Definition joins_ok ts p (next : exit -> node) :=
  forallb (fun b => Pos.eqb (snd b) stuck || is_symbol (Tuple (rev (fst b))) (next (snd b))) (begun ts p) &&
  if member stuck (exits p)
  then is_done (next stuck) stuck && forallb (fun r =>
         match fst r with Tuple us => match label p (rev us) with Some 1%positive => false | _ => true end | _ => true end) (rows m)
  else true.
Fixpoint matches fuel t n :=
  match fuel, row m t, t, kind_of n with
  | O, _, _, _ => false
  | _, Some _, _, _ => is_symbol t n
  | _, None, Name _, _ => is_done n (exit_of t)
  | S fuel, None, Tuple ts, Bind p next => Nat.leb (length ts) fuel && chain (matches fuel) (rev ts) p && joins_ok (rev ts) p next
  | _, _, _, _ => false
  end.
Definition share (d : list (Q * node)) n := qsum (filter (fun r => Pos.eqb (snd r) n) d) fst.
(** The node behind a toll, and what it costs to get there. *)
Definition behind v := match is_choice v, kind_of v with false, Choice [(_, n)] => (n, cost v) | _, _ => (v, 0%Q) end.
Definition rule_matches n (o : tree * price) v :=
  matches (extent L) (fst o) (fst (behind v)) && Qeq_bool (snd o counted) (cost n + snd (behind v)).
Definition symbol_ok (s : tree * (node * list node)) :=
  let '(t, (n, targets)) := s in
  match row m t, kind_of n with
  | Some d, Choice rules =>
      let pairs := combine d targets in let image := map (fun p => (fst (fst p), snd p)) pairs in
      Nat.eqb (length d) (length targets) && forallb (fun p => rule_matches n (snd (fst p)) (snd p)) pairs &&
      (forallb (fun n => Qeq_bool (share image n) (share rules n)) (map snd rules) &&
       forallb (fun n => member n (map snd rules)) targets)
  | _, _ => false
  end.
Definition simulates := forallb symbol_ok (symbols L) && is_symbol (start m) root.
Hypothesis SIM : simulates = true.

Lemma expect_shares (d : list (Q * node)) U g : NoDup U -> incl (map snd d) U -> expect d g = sum U (fun n => share d n * g n).
Proof.
  intros N I. transitivity (sum d (fun r => sum U (fun n => if Pos.eqb (snd r) n then fst r * g n else 0))).
  - apply sum_ext. intros r R. rewrite (sum_subset [snd r]); simpl; auto; [lra | now repeat constructor | |].
    + intros ? [<-|[]]. now apply I, in_map.
    + intros. rewrite Pos.eqb_eq. tauto.
  - rewrite sum_swap. termwise. intros n _. unfold share. rewrite real_sum, sum_filter. termwise. intros. destruct Pos.eqb; lra.
Qed.
(** A step of a symbol and one of its node can be drawn together. *)
Lemma symbol_spec t n : is_symbol t n = true -> terminal m t = false /\ exists rules, kind_of n = Choice rules /\
  forall g h, (forall o v, rule_matches n o v = true -> incl (exits v) (exits n) -> g o <= h v) ->
              expect (step m t) g <= expect rules h.
Proof.
  unfold is_symbol. destruct find as [[t' [n' targets]]|] eqn:E; [|easy]. apply find_some in E as [I E%same_eq].
  simpl in *. intros ->%Pos.eqb_eq. subst t'. apply andb_prop in SIM as [All _].
  apply (proj1 (forallb_forall _ _) All) in I. clear All. unfold symbol_ok in I.
  destruct (row m t) as [d|] eqn:R; [|easy]. destruct (kind_of n) as [|rules|] eqn:K; try easy.
  destruct (step_symbol m _ _ R) as [-> ->]. split; auto. exists rules. split; auto. intros g h Le.
  set (image := map _ (combine d targets)) in I. apply andb_prop in I as [[Len%Nat.eqb_eq Match]%andb_prop [Shares Targets]%andb_prop].
  split_checks. replace (expect rules h) with (expect image h).
  - assert (d = map fst (combine d targets)) as E by (clear -Len; revert targets Len; induction d; intros []; simpl; try easy; intros; f_equal; auto).
    rewrite E at 1. unfold expect, image. rewrite !sum_map. termwise. intros [o v] P. apply Rmult_le_compat_l.
    + apply (row_ok m OK _ _ R), (in_combine_l _ _ _ _ P).
    + apply Le; [apply (Match _ P)|]. apply in_combine_r, Targets, in_member, in_map_iff in P as (r & <- & ?).
      apply (exits_closed n (Known (fst r), snd r)). unfold branches. rewrite K. apply in_map_iff. eauto.
  - assert (incl (map snd image) (map snd rules)) by (intros ? (? & <- & ([] & <- & ?%in_combine_r)%in_map_iff)%in_map_iff; apply in_member; auto).
    rewrite !(expect_shares _ (nodup Pos.eq_dec (map snd rules))); auto using NoDup_nodup; try (intros ? ?; apply nodup_In; auto).
    termwise. intros v V%nodup_In%Shares%Qeq_bool_iff%Qeq_eqR. now rewrite V.
Qed.

Lemma label_exits us p l : label p us = Some l -> In l (exits p).
Proof.
  revert p l. induction us as [|u us IH]; intros p l; simpl; pose proof (kind_facts p); destruct (kind_of p) as [| |q next] eqn:K; try easy.
  - now intros [= <-].
  - destruct (label q us) as [l'|] eqn:E; [|easy]. unfold move, result. destruct (kind_of (next l')) as [| |c next'] eqn:K'; try easy.
    destruct member eqn:M; [|easy]. pose proof (kind_facts (next' (exit_of u))). destruct (kind_of (next' _)); try easy. intros [= <-].
    apply in_member in M. eauto using bind_exits.
Qed.
Lemma link_spec ok t ts p : chain ok (t :: ts) p = true -> exists q next, kind_of p = Bind q next /\ chain ok ts q = true /\
  forall us l, label q us = Some l -> exists c next', kind_of (next l) = Bind c next' /\ ok t c = true /\
  forall u, In (exit_of u) (exits c) -> exists l', kind_of (next' (exit_of u)) = Done l' /\ label p (u :: us) = Some l' /\
                                                   (l' <> stuck -> l <> stuck /\ exit_of u <> stuck).
Proof.
  simpl. destruct (kind_of p) as [| |q next]; try easy. intros [[C Links]%andb_prop Children]%andb_prop. split_checks.
  exists q, next. repeat split; auto. intros us l E. rewrite E. apply label_exits in E. specialize (Links l E).
  unfold link_ok, move in *. destruct (kind_of (next l)) as [| |c next'] eqn:K; try easy. exists c, next'. repeat split.
  - apply Children, nodup_In, in_flat_map. exists l. unfold children. rewrite K. simpl; auto.
  - split_checks. intros u U. specialize (Links _ U). apply in_member in U as ->. unfold result in *.
    destruct (kind_of (next' _)) as [l'| |]; try easy. exists l'. do 2 (split; auto). lia.
Qed.
Lemma in_begun ok ts p us l : chain ok ts p = true -> label p us = Some l -> length us = length ts -> l <> stuck ->
  In (us, l) (begun ts p).
Proof.
  revert p us l. induction ts as [|t ts IH]; intros p [|u us] l C E Len N; try easy.
  - simpl in *. destruct kind_of; try easy. left. congruence.
  - apply link_spec in C as (q & next & K & C & Links). pose proof E as Move. simpl in Move |- *. rewrite K in *.
    destruct (label q us) as [l0|] eqn:E0; [|easy]. destruct (Links _ _ E0) as (c & next' & K' & _ & Last).
    assert (In (exit_of u) (exits c)) as U by (apply in_member; unfold move in Move; rewrite K' in Move; now destruct member).
    destruct (Last u U) as (l' & _ & E' & []); [congruence|]. apply in_flat_map. exists (us, l0). split; [eapply IH; eauto|].
    apply in_flat_map. exists (exit_of u). cbn [fst snd]. unfold children. rewrite K', Move. simpl. rewrite app_nil_r. split; auto.
    destruct l; try easy; apply in_map_iff; eauto using in_states.
Qed.
Lemma tuple_spec ok ts p next us l : chain ok ts p = true -> joins_ok ts p next = true ->
  label p (rev us) = Some l -> length us = length ts -> forallb (terminal m) us = true ->
  is_symbol (Tuple us) (next l) = true \/ terminal m (Tuple us) = true /\ is_done (next l) stuck = true.
Proof.
  intros C [Joins Misses]%andb_prop E Len T. destruct (Pos.eq_dec l stuck) as [->|N]; [right | left].
  - rewrite (proj2 (in_member _ _) (label_exits _ _ _ E)) in Misses. apply andb_prop in Misses as [? Rows]. split; auto.
    rewrite terminal_tuple; auto. destruct row eqn:R; auto.
    apply row_in, (proj1 (forallb_forall _ _) Rows) in R. simpl in R. now rewrite E in R.
  - apply (in_begun ok ts) in E; rewrite ?rev_length; auto. apply (proj1 (forallb_forall _ _) Joins) in E.
    cbn [fst snd] in E. rewrite rev_involutive in E. now apply orb_prop in E as [?%Pos.eqb_eq|].
Qed.

(** ** Comparing payoffs
    [up] says on which side the runs of the tree stand. *)
Definition Agree up s k t n := forall F H, Floored F -> Floored H ->
  (forall u, terminal m u = true -> In (exit_of u) (exits n) -> compares up (F u) (H (exit_of u))) ->
  compares up (ends m s t F) (descends k n H).
(** An upper bound needs enough depth, and a lower bound not too much. *)
Definition suits (up : bool) (bound more k : nat) := if up then (bound + more <= k)%nat else (k <= bound)%nat.

Lemma all_end_floored s ts F : Floored F -> floor <<= all_end m s ts F.
Proof. revert F. induction ts; intros F N; simpl; auto. apply ends_floored; auto. intros u. apply IHts. intros us. apply N. Qed.
Lemma done_agrees up k n e u H : kind_of n = Done e -> (up = true -> k <> O) -> floor <<= u -> compares up u (H e) ->
  compares up u (descends k n H).
Proof. intros K P N C. destruct k; simpl; [destruct up; auto; now destruct P | now rewrite K]. Qed.

Lemma chain_agrees up s bound ok : (forall t n k, ok t n = true -> suits up bound 0 k -> Agree up s k t n) ->
  forall ts p k F H, chain ok ts p = true -> suits up bound (length ts + 3) k -> Floored F -> Floored H ->
  (forall us l, forallb (terminal m) us = true -> length us = length ts -> label p (rev us) = Some l -> compares up (F us) (H l)) ->
  compares up (all_end m s (rev ts) F) (descends k p H).
Proof.
  intros Child. induction ts as [|t ts IH]; intros p k F H C K NF NH Cmp.
  - simpl in C. destruct (kind_of p) eqn:E; try easy. apply (done_agrees _ _ _ _ _ _ E); simpl; auto.
    + intros ->. simpl in K. lia.
    + apply Cmp; auto. simpl. now rewrite E.
  - destruct k; [destruct up; simpl in K; [lia | now apply all_end_floored]|].
    apply link_spec in C as (q & next & E & C & Links). cbn [rev descends]. rewrite all_end_last, E.
    assert (forall us, Floored (fun u => F (us ++ [u]))) as NF' by (intros us u; apply NF).
    apply IH; auto; [destruct up; simpl in *; lia | intros us; now apply ends_floored | intros e; now apply descends_floored |].
    intros us l T Len Label. destruct (Links _ _ Label) as (c & next' & E' & Ok & Last).
    destruct k; [destruct up; simpl in K; [lia | now apply ends_floored]|]. cbn [descends]. rewrite E'.
    apply Child; auto; [destruct up; simpl in *; lia | intros e; now apply descends_floored |].
    intros u Tu (l' & D & Label' & _)%Last. apply (done_agrees _ _ _ _ _ _ D); auto; [intros ->; simpl in K; lia|].
    apply Cmp; rewrite ?forallb_app, ?app_length, ?rev_unit; simpl; auto; [now rewrite T, Tu | lia].
Qed.
Lemma terminal_agrees up s k t n : terminal m t = true -> is_done n (exit_of t) = true -> (up = true -> k <> O) -> Agree up s k t n.
Proof. intros T [K I]%is_done_spec P F H NF NH C. rewrite ends_terminal by auto. eapply done_agrees; eauto. Qed.

Fixpoint height fuel := match fuel with O => O | S fuel => (height fuel + fuel + 4)%nat end.
(** From the symbols to all trees. For a lower bound each level of nesting gets [s] more steps, for its join. *)
Lemma tree_agrees up s bound : (up = true -> keeps = false) ->
  (forall t n k, is_symbol t n = true -> suits up bound 0 k -> Agree up s k t n) ->
  forall fuel t n k, matches fuel t n = true -> suits up bound (height fuel) k -> Agree up (if up then s else fuel * s + s) k t n.
Proof.
  intros Cut Symbol. induction fuel as [|fuel IH]; [easy|]. intros t n k M K. cbn [matches height] in *.
  destruct (row m t) eqn:R; [|destruct t as [a|ts]].
  - intros F H NF NH C. lapply (Symbol t n k M); [intros A; specialize (A F H NF NH C) | destruct up; simpl in *; lia].
    destruct up; auto. eapply at_most_trans; [apply A | apply ends_grows; auto; lia].
  - apply terminal_agrees; auto; [simpl; now rewrite R | intros ->; simpl in K; lia].
  - destruct (kind_of n) as [| |p next] eqn:E; try easy. apply andb_prop in M as [[Len%Nat.leb_le C]%andb_prop J].
    intros F H NF NH Cmp. destruct k; [destruct up; simpl in K; [lia | now apply ends_floored]|]. cbn [descends]. rewrite E.
    enough (compares up (all_end m (if up then s else fuel * s + s) (rev (rev ts)) (fun us => ends m s (Tuple us) F))
                        (descends k p (fun l => descends k (next l) H))) as A.
    { rewrite rev_involutive in A. destruct up; [eapply at_most_trans; [apply split_upper | apply A]; auto|].
      replace (S fuel * s + s)%nat with (fuel * s + s + s)%nat by lia. eapply at_most_trans; [apply A | now apply split_lower]. }
    apply (chain_agrees up _ (if up then bound + height fuel else bound) (matches fuel)); auto.
    + intros. apply IH; auto. destruct up; simpl in *; lia.
    + rewrite rev_length. destruct up; simpl in *; lia.
    + intros us. now apply ends_floored.
    + intros l. now apply descends_floored.
    + intros us l T Width Label. enough (Agree up s k (Tuple us) (next l)) as A by (apply A; eauto using bind_exits, label_exits).
      destruct (tuple_spec _ _ _ _ _ _ C J Label Width T) as [|[]]; [apply Symbol | apply terminal_agrees]; auto;
        destruct up; simpl in *; (easy || lia).
Qed.

Lemma rule_agrees up n o v k (U : payoff) H w : rule_matches n o v = true -> 0 <= w -> floor <<= U -> (up = true -> k <> O) ->
  (forall k' v', matches (extent L) (fst o) v' = true -> incl (exits v') (exits v) -> (k' <= k <= S k')%nat -> compares up U (descends k' v' H)) ->
  let steps := U (w + snd o counted) in let depth := descends k v H (w + cost n) in if up then steps <= depth else depth <= steps.
Proof.
  intros [M ->%Qeq_bool_iff%Qeq_eqR]%andb_prop W Floor Deep A. cbv zeta. rewrite Q2R_plus, <- Rplus_assoc.
  pose proof (cost_nonneg n). pose proof (cost_nonneg v).
  assert (behind v = (v, 0%Q) \/ exists p v', kind_of v = Choice [(p, v')] /\ behind v = (v', cost v)) as [E|(p & v' & K & E)].
  { unfold behind. destruct is_choice, kind_of as [|[|[] []]|]; eauto. }
  all: rewrite E in *; cbn [fst snd] in *.
  - rewrite real_0, Rplus_0_r. specialize (A k v M (incl_refl _) ltac:(lia)). destruct up; apply A; lra.
  - destruct k; [destruct up; [now destruct Deep|]; eapply Rle_trans; [apply floor_grows | apply Floor]; lra|].
    pose proof (kind_facts v) as Sum. cbn [descends]. rewrite K in *. unfold expect. simpl in Sum |- *. replace (Q2R p) with 1 by lra.
    rewrite Rmult_1_l, Rplus_0_r. lapply (exits_closed v (Known p, v')); [|unfold branches; rewrite K; now left].
    intros I. specialize (A k v' M I ltac:(lia)). destruct up; apply A; lra.
Qed.

Definition pace := S (S (height (extent L))).
Theorem steps_below_depth s t n k : keeps = false -> is_symbol t n = true -> (s * pace <= k)%nat -> Agree true s k t n.
Proof.
  intros Cut. revert t n k. induction s; intros t n k (Front & rules & E & Step)%symbol_spec K F H NF NH C.
  - simpl. rewrite Front. now apply descends_floored.
  - unfold pace in *. destruct k; [lia|]. intros w W. simpl. unfold next. rewrite E. apply Step. intros o v M I.
    apply (rule_agrees true); auto; [now apply ends_floored | lia|]. intros k' v' M' I' K'.
    apply (tree_agrees true s (s * pace)) with (fuel := extent L); auto; unfold pace; simpl in *; [|lia]. intros. apply IHs; auto. lia.
Qed.
Theorem depth_below_steps k : exists s, forall t n k', is_symbol t n = true -> (k' <= k)%nat -> Agree false s k' t n.
Proof.
  induction k as [|k [s IH]]; [exists O | exists (S (extent L * s + s))]; intros t n [|k'] Symbol K F H NF NH C;
    try (now apply ends_floored); [lia|].
  apply symbol_spec in Symbol as (_ & rules & E & Step). intros w W. cbn [ends descends]. unfold next. rewrite E.
  rewrite (expect_flip rules), (expect_flip (step m t)). apply Ropp_le_contravar, Step. intros o v M I. apply Ropp_le_contravar.
  apply (rule_agrees false); auto; [now apply ends_floored | easy|]. intros j v' M' I' J.
  apply (tree_agrees false s k ltac:(easy) IH (extent L)); auto. simpl. lia.
Qed.
End Simulation.
