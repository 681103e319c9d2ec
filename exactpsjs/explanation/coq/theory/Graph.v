(** * The graph of a model, and its equations

    The exporter supplies a graph in which subtrees run one after another. [Simulation] ties it to the model. *)
From ExactPSJS Require Export Operators.

Notation node := positive (only parsing).
Notation exit := positive (only parsing).
Notation unknown := (node * exit)%type (only parsing).
Definition stuck : exit := 1%positive.

(** A node has ended, or pays its fee and draws a rule, or runs a child and goes on according to its exit. *)
Inductive kind := Done (e : exit) | Choice (rules : list (Q * node)) | Bind (child : node) (next : exit -> node).
(** A choice after [last_symbol] is a toll: it has one rule, and charges what that costs beyond its symbol's fee.
    [bottom_up] is only a hint, by which the checks settle in few rounds. *)
Class graph := { entries : table (kind * list exit); fee : node -> Q; root : node; last_symbol : node; bottom_up : list node }.
Inductive factor := Known (p : Q) | Unknown (k : unknown).

Section Graph.
Context {G : graph}.

Definition entry (n : node) := match get entries n with Some e => e | None => (Done stuck, [stuck]) end.
Definition kind_of n := fst (entry n).
Definition exits n := snd (entry n).
Definition nodes := let hinted := set_of bottom_up in bottom_up ++ filter (fun n => negb (has hinted n)) (keys entries).
Definition unknowns_of (n : node) : list unknown := map (pair n) (exits n).
Definition unknowns := flat_map unknowns_of nodes.
Definition valid (k : unknown) := In (snd k) (exits (fst k)).

(** The ways in which a node goes on, each with its probability. *)
Definition branches n : list (factor * node) :=
  match kind_of n with
  | Done _ => []
  | Choice rules => map (fun r => (Known (fst r), snd r)) rules
  | Bind c next => map (fun e => (Unknown (c, e), next e)) (exits c)
  end.
Definition children n := match kind_of n with Bind c _ => [c] | _ => [] end.
Definition results n := match kind_of n with Done e => [e] | _ => [] end.
Definition is_choice n := match kind_of n with Choice _ => Pos.leb n last_symbol | _ => false end.
Definition cost n : Q := match kind_of n with Choice _ => qmax 0 (fee n) | _ => 0%Q end.
Definition successors n := children n ++ map snd (branches n).

(** The unknown [(n, e)] is the chance that [n] ends in [e]: its constant plus the products in its terms. *)
Definition constant (k : unknown) : Q := if member (snd k) (results (fst k)) then 1%Q else 0%Q.
Definition terms (k : unknown) : list (factor * unknown) :=
  map (fun b => (fst b, (snd b, snd k))) (filter (fun b => member (snd k) (exits (snd b))) (branches (fst k))).
Definition unknown_in w := match w with Known _ => [] | Unknown k => [k] end.
Definition factors (t : factor * unknown) := snd t :: unknown_in (fst t).
Definition uses k := flat_map factors (terms k).

Fixpoint distinct (l : list exit) := match l with [] => true | e :: l => negb (member e l) && distinct l end.
Definition node_ok n :=
  distinct (exits n) && forallb (fun b => forallb (fun e => member e (exits n)) (exits (snd b))) (branches n) &&
  match kind_of n with
  | Done e => member e (exits n)
  | Choice rules => forallb (fun r => qlt 0 (fst r)) rules && Qeq_bool (qsum rules fst) 1
  | Bind _ _ => true
  end.
Definition exits_possible :=
  settle (fun s k => member (snd k) (results (fst k)) || existsb (fun t => forallb (has s) (factors t)) (terms k))
         (fun _ => []) [] unknowns.
Definition graph_ok := forallb node_ok nodes && exits_possible && reaches_all successors root nodes.
Class wellformed := graph_is_ok : graph_ok = true.

Lemma listed n : In n nodes \/ kind_of n = Done stuck /\ exits n = [stuck].
Proof.
  unfold kind_of, exits, entry, nodes. destruct (get entries n) eqn:E; auto. apply in_keys in E.
  rewrite in_app_iff, filter_In. destruct (set_spec bottom_up n); auto.
Qed.
Lemma listed_or_leaf n : In n nodes \/ successors n = [] /\ cost n = 0%Q.
Proof. unfold successors, children, branches, cost. destruct (listed n) as [|[-> _]]; auto. Qed.
Lemma in_unknowns k : In (fst k) nodes -> valid k -> In k unknowns.
Proof. destruct k as [n e]. intros. apply in_flat_map. exists n. split; auto. now apply in_map. Qed.
Lemma in_terms w m e' n e : In (w, (m, e')) (terms (n, e)) <-> e' = e /\ In (w, m) (branches n) /\ In e (exits m).
Proof.
  unfold terms. rewrite in_map_iff. setoid_rewrite filter_In. setoid_rewrite in_member. simpl. split.
  - intros ([] & [= <- <- <-] & ?). auto.
  - intros (-> & ?). exists (w, m). auto.
Qed.
Lemma branch_successor b n : In b (branches n) -> In (snd b) (successors n).
Proof. intros. apply in_or_app. right. now apply in_map. Qed.
Lemma child_successor c n : In c (children n) -> In c (successors n).
Proof. intros. apply in_or_app. now left. Qed.

Context {WF : wellformed}.

Lemma graph_checks : (forall n, node_ok n = true) /\ exits_possible = true /\ reaches_all successors root nodes = true.
Proof.
  pose proof WF as H. unfold wellformed, graph_ok in H. split_checks. repeat split; auto.
  intros n. destruct (listed n) as [|[K E]]; auto. unfold node_ok, branches. now rewrite K, E.
Qed.
Lemma exits_distinct n : NoDup (exits n).
Proof.
  pose proof (proj1 graph_checks n) as [[H _]%andb_prop _]%andb_prop.
  induction (exits n) as [|e l]; constructor; simpl in H; split_checks; auto.
  rewrite <- in_member. now destruct (member e l).
Qed.
Lemma exits_closed n b : In b (branches n) -> incl (exits (snd b)) (exits n).
Proof.
  pose proof (proj1 graph_checks n) as [[_ H]%andb_prop _]%andb_prop. split_checks.
  intros B%H e E. split_checks. apply in_member. auto.
Qed.
Lemma kind_facts n :
  match kind_of n with
  | Done e => In e (exits n)
  | Choice rules => (forall r, In r rules -> 0 < Q2R (fst r)) /\ sum rules (fun r => Q2R (fst r)) = 1
  | Bind _ _ => True
  end.
Proof.
  pose proof (proj1 graph_checks n) as [_ H]%andb_prop. destruct (kind_of n); split_checks.
  - now apply in_member.
  - split; [intros r ?%H; now reals|]. rewrite <- real_1, <- real_sum. now apply Qeq_eqR, Qeq_bool_iff.
  - easy.
Qed.
Lemma branch_factor w m n : In (w, m) (branches n) ->
  match w with Known p => 0 < p | Unknown k => valid k /\ In (fst k) (children n) end.
Proof.
  pose proof (kind_facts n) as H. unfold branches, children. destruct (kind_of n); [easy|..];
    intros (r & [= <- <-] & I)%in_map_iff; simpl; auto. now apply H.
Qed.
Lemma uses_successor k j : In j (uses k) -> valid j /\ In (fst j) (successors (fst k)).
Proof.
  destruct k as [n e]. intros ([w [m e']] & (-> & B & E)%in_terms & [<-|J])%in_flat_map.
  - split; auto. apply (branch_successor _ _ B).
  - apply branch_factor in B. destruct w; [easy|]. destruct J as [<-|[]]. intuition auto using child_successor.
Qed.
Lemma invalid_empty k : ~ valid k -> terms k = [] /\ constant k = 0%Q.
Proof.
  destruct k as [n e]. intros N. split.
  - destruct (terms (n, e)) as [|[w [m e']] l] eqn:E; auto. destruct (proj1 (in_terms w m e' n e)) as (_ & B & I).
    + rewrite E. now left.
    + destruct N. apply (exits_closed _ _ B), I.
  - unfold constant, results. simpl. pose proof (kind_facts n). destruct (kind_of n); auto.
    simpl. destruct (Pos.eqb_spec e0 e); now subst.
Qed.
(** What holds of the root and passes to successors holds of all nodes. *)
Lemma from_root (P : node -> Prop) : P root -> (forall n m, In m (successors n) -> P n -> P m) ->
  forall n, In n nodes -> P n.
Proof. intros R S. apply (reaches_all_sound successors P root); eauto. apply graph_checks. Qed.
End Graph.
