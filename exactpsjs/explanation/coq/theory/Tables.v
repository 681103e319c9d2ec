(** * Finite tables and sets, and checks that a property spreads through a graph *)
From ExactPSJS Require Export Sums.
Require Import FMapPositive.

Class Key (K : Type) := { code : K -> positive; code_injective : forall a b, code a = code b -> a = b }.
#[global] Instance positive_key : Key positive := {| code := fun p => p; code_injective := fun _ _ H => H |}.

Fixpoint pair_code (a b : positive) : positive :=
  match a with 1 => b~0 | a~0 => (pair_code a b)~0~1 | a~1 => (pair_code a b)~1~1 end%positive.
Lemma pair_code_injective a b c d : pair_code a b = pair_code c d -> a = c /\ b = d.
Proof. revert c; induction a; intros [] H; inversion H as [E]; auto; apply IHa in E; intuition congruence. Qed.
#[global, refine] Instance pair_key : Key (positive * positive) := {| code k := pair_code (snd k) (fst k) |}.
Proof. intros [] [] H. apply pair_code_injective in H. simpl in H. intuition congruence. Defined.

Definition table := PositiveMap.t.
Definition no_entries {A} : table A := PositiveMap.empty A.
Definition keys {A} (t : table A) : list positive := map fst (PositiveMap.elements t).

Section Tables.
Context {K : Type} {KK : Key K}.
Implicit Types (k : K) (l : list K).

Definition get {A} (t : table A) k := PositiveMap.find (code k) t.
Definition put {A} k (a : A) (t : table A) : table A := PositiveMap.add (code k) a t.
Definition has {A} (t : table A) k := if get t k then true else false.
Definition put_all l (s : table unit) := fold_right (fun k => put k tt) s l.
Definition set_of l := put_all l no_entries.
Fixpoint member k l := match l with [] => false | j :: l => if Pos.eqb (code j) (code k) then true else member k l end.

Lemma get_none {A} k : get (@no_entries A) k = None.
Proof. apply PositiveMap.gempty. Qed.
Lemma get_put {A} k j (a : A) t : k = j /\ get (put k a t) j = Some a \/ k <> j /\ get (put k a t) j = get t j.
Proof.
  destruct (classic (k = j)) as [->|N]; [left | right]; split; auto; [apply PositiveMap.gss|].
  apply PositiveMap.gso. intros E%code_injective. congruence.
Qed.
Lemma has_put_all l s k : has (put_all l s) k = true <-> In k l \/ has s k = true.
Proof.
  induction l as [|j l IH]; simpl; [tauto|]. unfold has in *.
  destruct (get_put j k tt (put_all l s)) as [[? ->]|[? ->]]; tauto.
Qed.
Lemma in_set l k : has (set_of l) k = true <-> In k l.
Proof. unfold set_of. rewrite has_put_all. unfold has. rewrite get_none. intuition easy. Qed.
Lemma set_spec l k : reflect (In k l) (has (set_of l) k).
Proof. apply iff_reflect. symmetry. apply in_set. Qed.
Lemma in_member k l : member k l = true <-> In k l.
Proof.
  induction l as [|j l IH]; simpl; [easy|].
  destruct (Pos.eqb_spec (code j) (code k)) as [E%code_injective|N]; intuition congruence.
Qed.

(** [v] on the members of [l], and 0 elsewhere. *)
Definition only l (v : K -> R) k := if has (set_of l) k then v k else 0.
Lemma only_in l v k : In k l -> only l v k = v k.
Proof. unfold only. now destruct (set_spec l k). Qed.
Lemma only_nonneg l v k : (In k l -> 0 <= v k) -> 0 <= only l v k.
Proof. unfold only. destruct (set_spec l k); auto with real. Qed.

(** Goes through the pending keys until each has been [ready]. A ready key adds what it [gives] to the set. *)
Section Settle.
Variables (ready : table unit -> K -> bool) (gives : K -> list K).
Fixpoint sweep pending waiting s :=
  match pending with
  | [] => (waiting, s)
  | k :: pending => if ready s k then sweep pending waiting (put_all (k :: gives k) s)
                    else sweep pending (k :: waiting) s
  end.
Fixpoint sweeps (rounds : nat) pending s :=
  match pending, rounds with
  | [], _ => true
  | _, O => false
  | _, S rounds => let (waiting, s) := sweep pending [] s in sweeps rounds waiting s
  end.
Definition settle known pending := sweeps (length pending) pending (set_of known).

Lemma settle_sound (P : K -> Prop) known l : settle known l = true -> (forall k, In k known -> P k) ->
  (forall s k, (forall j, has s j = true -> P j) -> In k l -> ready s k = true -> forall j, In j (k :: gives k) -> P j) ->
  forall k, In k l -> P k.
Proof.
  intros H Known Step. set (good := fun s : table unit => forall j, has s j = true -> P j).
  assert (forall p w s, good s -> incl (p ++ w) l -> let (w', s') := sweep p w s in
          good s' /\ incl w' l /\ forall k, In k (p ++ w) -> P k \/ In k w') as Sweep.
  { induction p as [|k p IH]; intros w s G I; [simpl; auto|]. cbn [sweep]. destruct (ready s k) eqn:E.
    - assert (forall j, In j (k :: gives k) -> P j) as New by (apply (Step s); auto; apply I; now left).
      specialize (IH w (put_all (k :: gives k) s)). destruct sweep. destruct IH as (? & ? & ?).
      + intros j [?|?]%has_put_all; auto.
      + intros j ?. apply I. now right.
      + repeat split; auto. intros j [<-|?]; auto with datatypes.
    - specialize (IH (k :: w) s G). destruct sweep. unfold incl in *. simpl in *.
      setoid_rewrite in_app_iff in IH. setoid_rewrite in_app_iff in I. setoid_rewrite in_app_iff. simpl in IH.
      destruct IH as (? & ? & All); [intros; apply I; tauto|]. repeat split; auto. intros; apply All; tauto. }
  assert (forall n p s, good s -> incl p l -> sweeps n p s = true -> forall k, In k p -> P k) as Rounds.
  { induction n; intros [|a p] s G I E; try easy. cbn [sweeps] in E. specialize (Sweep (a :: p) [] s G).
    rewrite app_nil_r in Sweep. destruct sweep. destruct (Sweep I) as (? & ? & All). intros k [|]%All; eauto. }
  apply (Rounds _ _ _) with (3 := H); [|apply incl_refl]. intros j ?%in_set. auto.
Qed.
End Settle.

Variable edges : K -> list K.
Definition Connected l := forall P : K -> Prop, (forall k j, In k l -> In j l -> In j (edges k) -> P k -> P j) ->
  forall k j, In k l -> In j l -> P k -> P j.
Definition reaches_all k l :=
  let inside := set_of l in settle has (fun j => filter (has inside) (edges j)) [k] l.
Definition connected l :=
  match l with
  | [] => false
  | k :: rest => reaches_all k l && settle (fun s j => existsb (has s) (edges j)) (fun _ => []) [k] rest
  end.

Lemma reaches_all_sound (P : K -> Prop) k l : reaches_all k l = true -> P k ->
  (forall k j, In k l -> In j l -> In j (edges k) -> P k -> P j) -> forall j, In j l -> P j.
Proof.
  intros H Pk Step. apply (settle_sound _ _ P _ _ H); [now intros ? [<-|[]]|].
  intros s i G I E j [<-|[? ?%in_set]%filter_In]; eauto.
Qed.
Lemma connected_sound l : connected l = true -> Connected l.
Proof.
  destruct l as [|r rest]; [easy|]. intros [Out Back]%andb_prop P Step k j Ik Ij Pk.
  apply (reaches_all_sound P _ _ Out); auto. destruct Ik as [<-|Ik]; auto.
  refine (proj2 (settle_sound _ _ (fun k => In k (r :: rest) /\ (P k -> P r)) _ _ Back _ _ k Ik) Pk).
  - intros ? [<-|[]]. simpl; auto.
  - intros s i G I (b & E & [? ?]%G)%existsb_exists ? [<-|[]]. split; eauto with datatypes.
Qed.
Lemma connected_backwards l (P : K -> Prop) : Connected l ->
  (forall k j, In k l -> In j l -> In j (edges k) -> P j -> P k) -> forall k j, In k l -> In j l -> P k -> P j.
Proof. intros C Step k j Ik Ij Pk. apply NNPP. intros N. apply (C (fun k => ~ P k)) with j k; eauto. Qed.
End Tables.

Lemma in_keys {A} (t : table A) (p : positive) a : get t p = Some a -> In p (keys t).
Proof. intros H%PositiveMap.elements_correct. exact (in_map fst _ _ H). Qed.
