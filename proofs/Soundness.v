(* What a certificate shows, if the checker accepts it.

   The root describes nearly all closed bins (Root.v). If a node describes some bins, then one of its children does, with one
   bin less at a cut (Cuts.v). A leaf bounds the number of the bins that it describes (Leaves.v). *)
Require Export Cuts Distinct Leaves Root.

Fixpoint most_cuts node :=
  match node with
  | Leaf _ _ => 0
  | Split _ _ first second => max (most_cuts first) (most_cuts second)
  | Cut _ _ first second => max (most_cuts first) (S (most_cuts second))
  end.

Section Tree.
Context `{setting}.

(* Heads fall and tails rise, so there are no regular bins on both sides of a split. *)
Lemma some_side_describes band_of known regular a b : describes band_of known regular ->
  describes band_of (drop (both_above a b) known) regular \/ describes band_of (drop (neither_above a b) known) regular.
Proof.
  intros Hdescribes. pose proof Hdescribes as [Hbanding Horder Hcells].
  set (is_above r := Pos.to_nat a < rank band_of (first r) /\ Pos.to_nat b < rank band_of (misfit r)).
  destruct (first_or_none is_above regular) as [Hnone | (earlier & s & later & Hsplit & Habove & _)];
    [unfold is_above; lia | left | right].
  all: apply describes_with_cells; auto; intros r c Hr Hclosed Hc Hin; exists c; split; auto; apply filter_In; split; auto.
  all: unfold both_above, neither_above, is_above in *; destruct (bands_of_bin _ Hclosed Hin) as [<- <-].
  - specialize (Hnone r Hr). unfold rank in Hnone. rewrite negb_true_iff, andb_false_iff, !Pos.ltb_ge. lia.
  - assert (Hs : In s regular) by (subst; auto with datatypes).
    enough (rank band_of (first s) <= rank band_of (first r) \/ rank band_of (misfit s) <= rank band_of (misfit r))
      by (unfold rank in *; rewrite negb_true_iff, andb_false_iff, !Pos.leb_gt; lia).
    destruct (ForallOrdPairs_In Horder r s Hr Hs) as [->|[[Hfalls _]|[_ Hrises]]]; [auto | left | right]; apply (ranks_rise _ Hbanding).
    + apply Nat.lt_le_incl, Hfalls, Hclosed.
    + apply Hrises. now left.
Qed.

Lemma tree_is_sound (p q : N) items bins : packing C k items bins -> forall node band_of known regular,
  tree_holds limit D p q node known = true -> describes band_of known regular -> are_among regular items ->
  q * length regular <= p * length bins + q * most_cuts node.
Proof.
  intros Hpacking. induction node as [sand weights | a b left IHleft right IHright | a b left IHleft right IHright];
    intros band_of known regular Hholds Hdescribes Hamong; cbn [tree_holds most_cuts] in *; rewrite <- ?Nat.mul_max_distr_l.
  - pose proof (leaf_is_sound _ _ _ _ (banding _ _ _ Hdescribes) _ _ _ _ _ Hholds Hdescribes Hamong Hpacking). lia.
  - apply andb_prop in Hholds as [Hleft Hright].
    destruct (some_side_describes _ _ _ (index_at known a) (index_at known b) Hdescribes) as [Hside|Hside];
      [apply IHleft in Hside | apply IHright in Hside]; auto; lia.
  - destruct (find _ _) as [[]|]; [|easy]. apply andb_prop in Hholds as [[Hmay Hleft]%andb_prop Hright].
    destruct (some_child_describes _ _ _ _ _ _ (banding _ _ _ Hdescribes) Hmay _ Hdescribes)
      as [Hchild | (finer & earlier & short & later & -> & Hchild)]; [apply IHleft in Hchild | apply IHright in Hchild]; auto; [lia| |].
    + rewrite app_length in *. cbn [length]. lia.
    + intros w. rewrite <- (Hamong w), !flat_map_app. cbn [flat_map]. rewrite !weigh_app. lia.
Qed.
End Tree.

Theorem check_is_sound {limit D grid parts} {p q : N} {tree C k items n z bins} : check limit D grid parts p q tree = true ->
  0 < C -> 1 <= k -> limit = Some k \/ limit = None /\ length items < k -> Run greedy C k 1 items n z -> C < parts * z ->
  packing C k items bins -> q * S n <= p * length bins + q * (S (length grid) + most_cuts tree).
Proof.
  intros [HD%N.ltb_lt Htree]%andb_prop HC Hk Hlimit Hrun Hlarge Hpacking.
  destruct (with_distinct_sizes parts HC Hrun Hlarge Hpacking)
    as (C' & items' & z' & bins' & HC' & Hdistinct & Hrun' & Hlarge' & Hpacking' & Hitems & <-).
  pose (ours := Build_setting limit D C' k HC' ltac:(lia) ltac:(tauto)).
  destruct (root_describes (H := ours) grid parts Hk Hrun') as (regular & Hdescribes & Hamong & Hcount%(times q)); auto.
  { simpl. intros ->. rewrite Hitems. now destruct Hlimit as [|[]]. }
  pose proof (tree_is_sound (H := ours) p q _ _ Hpacking' _ _ _ _ Htree Hdescribes Hamong). lia.
Qed.
