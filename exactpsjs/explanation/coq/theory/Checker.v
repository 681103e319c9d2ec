(** * The checker, and its soundness *)
From ExactPSJS Require Export Claims WorkRules.

Section Checker.
Context {NU : numbers}.

Inductive rule :=
  | UpperBound (B : list unknown) (u : vector)
  | LowerBound (B : list unknown) (l v : vector)
  | Complement (n : node)
  | Ascend (n : node)
  | Descend (C : list node)
  | Falling (w : node -> scalar) (at_exit : exit -> scalar) (C D : list node)
  | Rising (w : node -> scalar) (at_exit : exit -> scalar) (C D : list node)
  | CriticalBlocks (w : node -> scalar) (at_exit : exit -> scalar) (C D : list node) (blocks : list (list unknown))
  | WorkUpper (r : node -> scalar)
  | WorkLower (r : node -> scalar)
  | ConditionalUpper (B : list unknown) (z : vector)
  | ConditionalLower (B : list unknown) (z : vector)
  | ConditionalInfinite (B : list unknown) (y : vector)
  | Inherit (k : unknown)
  | CanPay (n : node)
  | CanPayOn (k : unknown).

(** Each step may look at the facts so far to work out its witness. *)
Definition proof := list (facts -> rule).

Context {G : graph} {TA : tally}.

Definition conclusions f r :=
  match r with
  | UpperBound B u => upper_rule f B u
  | LowerBound B l v => lower_rule f B l v
  | Complement n => complement_rule f n
  | Ascend n => ascend_rule f n
  | Descend C => descend_rule f C
  | Falling w at_exit C D => falling_rule f w at_exit C D
  | Rising w at_exit C D => rising_rule f w at_exit C D
  | CriticalBlocks w at_exit C D blocks => critical_blocks_rule f w at_exit C D blocks
  | WorkUpper r => work_upper_rule f r
  | WorkLower r => work_lower_rule f r
  | ConditionalUpper B z => conditional_upper_rule f B z
  | ConditionalLower B z => conditional_lower_rule f B z
  | ConditionalInfinite B y => conditional_infinite_rule f B y
  | Inherit k => inherit_rule f k
  | CanPay n => paying_rule f n
  | CanPayOn k => paying_on_rule f k
  end.
Definition replay (steps : proof) : facts :=
  fold_left (fun f step => fold_right record f (conclusions f (step f))) steps no_entries.
Definition check m L steps (claims : list assertion) :=
  if model_ok m && graph_ok && simulates m L
  then let f := replay steps in forallb (establishes m L f) claims
  else false.

Lemma replay_sound {WF : wellformed} steps : True_facts (replay steps).
Proof.
  assert (True_facts no_entries) as H by (intros t q; now rewrite get_none). unfold replay. revert H. generalize (@no_entries scalar).
  induction steps as [|s steps IH]; intros f F; auto. apply IH.
  assert (Sound (conclusions f (s f))) as S.
  { destruct (s f); cbn [conclusions];
      auto using upper_rule_sound, lower_rule_sound, complement_rule_sound, ascend_rule_sound, descend_rule_sound,
        falling_rule_sound, rising_rule_sound, critical_blocks_rule_sound, work_upper_rule_sound, work_lower_rule_sound,
        conditional_upper_rule_sound, conditional_lower_rule_sound, conditional_infinite_rule_sound, inherit_rule_sound,
        paying_rule_sound, paying_on_rule_sound. }
  unfold Sound in S. induction (conclusions f (s f)); cbn [fold_right]; auto using record_sound with datatypes.
Qed.

Theorem check_sound {m L steps claims} : check m L steps claims = true ->
  forall i a, nth_error claims i = Some a -> meaning m a.
Proof.
  unfold check. destruct (_ && _) eqn:E; [|easy]. apply andb_prop in E as [[OK WF]%andb_prop SIM].
  intros H. split_checks. intros i a I%nth_error_In%H.
  exact (establishes_sound (WF := WF) m L _ OK SIM (replay_sound (WF := WF) steps) a I).
Qed.
End Checker.
