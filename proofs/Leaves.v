(* At a leaf each regular bin weighs at least [least], and no valid bin weighs more than p/q times that. *)
Require Export Bands.

(* If the search accepts, it has tried the items of [bin] that are in a listed band. *)
Lemma all_choices_tries (band_of : nat -> band) may_fit is_light (is_valid : list nat -> Prop) (is_other : nat -> Prop) :
  (forall a b, Permutation a b -> is_valid a -> is_valid b) ->
  (forall chosen rest, is_valid (chosen ++ rest) -> may_fit (map band_of chosen) = true) ->
  forall steps listed chosen rest, all_choices may_fit is_light steps listed (map band_of chosen) = true ->
  is_valid (chosen ++ rest) -> Forall (fun y => In (band_of y) listed \/ is_other y) rest ->
  exists all others, Permutation (chosen ++ rest) (all ++ others) /\ is_light (map band_of all) = true /\ Forall is_other others /\
    forall y, In y all -> In y chosen \/ In (band_of y) listed.
Proof.
  intros Hany_order Hmay_fit. induction steps as [|steps IH]; intros [|b listed] chosen rest Haccepts Hvalid Hrest; try easy.
  1, 2: exists chosen, rest; repeat split; auto; revert Hrest; apply Forall_impl; simpl; tauto.
  apply andb_prop in Haccepts as [Hwithout Hwith].
  assert (Exists (fun y => b = band_of y) rest \/ Forall (fun y => In (band_of y) listed \/ is_other y) rest)
    as [(y & (front & back & ->)%in_split & ->)%Exists_exists | Hnone].
  { clear - Hrest. induction Hrest as [|y rest [[|]|] _ []]; auto. }
  - assert (Hsame : Permutation (chosen ++ front ++ y :: back) ((y :: chosen) ++ front ++ back)).
    { rewrite !app_assoc. symmetry. apply Permutation_middle. }
    apply (Hany_order _ _ Hsame) in Hvalid. change (band_of y :: map band_of chosen) with (map band_of (y :: chosen)) in Hwith.
    rewrite (Hmay_fit _ _ Hvalid) in Hwith. rewrite <- Permutation_middle in Hrest. apply Forall_inv_tail in Hrest.
    destruct (IH _ _ _ Hwith Hvalid Hrest) as (all & others & Hall & Hlight & Hothers & Hlisted).
    exists all, others. rewrite Hsame. repeat split; auto. intros z [[<-|]|]%Hlisted; auto with datatypes.
  - destruct (IH _ _ _ Hwithout Hvalid Hnone) as (all & others & Hall & Hlight & Hothers & Hlisted).
    exists all, others. repeat split; auto. intros z []%Hlisted; auto with datatypes.
Qed.

Section Leaf.
Context `{setting}.
Variables (band_of : nat -> band) (known : case) (sand : N) (w : band -> N).
Hypothesis Hbanding : is_banding band_of known.

(* The weight of an item, times D * C. *)
Definition item_weight y := C * w (band_of y) + if (lo (band_of y) =? 0)%N then sand * (D * y) else 0.

(** * Regular bins *)

Lemma weight_in_band {b items} : all_in band_of b items ->
  weigh item_weight items = length items * (C * w b) + if (lo b =? 0)%N then sand * (D * sum items) else 0.
Proof.
  induction items as [|y items IH]; intros Hall; [destruct (lo b =? 0)%N; simpl; lia|].
  cbn [weigh length]. rewrite sum_cons, (IH (fun z Hin => Hall z (or_intror Hin))). unfold item_weight.
  destruct (Hall y (or_introl eq_refl)) as [_ ->]. destruct (lo b =? 0)%N; lia.
Qed.

Lemma weight_in_cell r c : is_in_cell band_of r c -> C * cell_weight sand w c <= weigh item_weight (contents r).
Proof.
  intros [Hheads Htails Hhead_count Htail_count%(times (C * w (tail_band c))) Hsand]. unfold contents, cell_weight.
  rewrite weigh_app, (weight_in_band Hheads), (weight_in_band (fun y Hin => Htails y (or_intror Hin))), Hhead_count.
  destruct Hsand as [->|[-> Hfilled%(times sand)]]; cbn [N.eqb]; lia.
Qed.

(** * Valid bins *)

Lemma weight_of_listed chosen : (forall y, In y chosen -> is_listed known sand (band_of y) = true) ->
  weigh item_weight chosen = C * add_up w (map band_of chosen).
Proof.
  induction chosen as [|y chosen IH]; intros Hlisted; [simpl; lia|]. simpl. rewrite IH by auto with datatypes. unfold item_weight.
  specialize (Hlisted y (or_introl eq_refl)). apply andb_prop in Hlisted as [_ [->%N.eqb_eq|Hno_sand%N.ltb_lt]%orb_prop].
  all: destruct (N.eqb_spec (lo (band_of y)) 0); lia.
Qed.

Definition pattern_of := map (fun y => as_point sand w (band_of y)).

Lemma weight_of_others others : sum others <= C ->
  weigh item_weight others <= C * snd (total (pattern_of others)) + sand * (D * sum others) /\
  below (fst (total (pattern_of others))) (sum others).
Proof.
  induction others as [|y others IH]; [split; [simpl; lia | now left]|]. rewrite sum_cons. intros Hsum.
  destruct IH as [Hweight Hsize]; [lia|]. destruct (band_holds _ _ Hbanding y ltac:(lia)) as [_ Hlo].
  split; [|exact (below_add Hlo Hsize)]. cbn [pattern_of map total fold_right weigh]. fold total pattern_of.
  unfold item_weight at 1, as_point. cbn [add fst snd]. set (b := band_of y) in *.
  remember (w b - sand * lo b)%N as own. pose proof (@times C (w b) (own + sand * lo b) ltac:(lia)).
  destruct (N.eqb_spec (lo b) 0) as [Hzero|]; [rewrite Hzero in *; lia|]. destruct Hlo as [|Hlo%(times sand)]; lia.
Qed.

Lemma chosen_may_fit chosen rest : fits C k (chosen ++ rest) -> may_fit limit D known (map band_of chosen) = true.
Proof.
  unfold fits. rewrite list_sum_app, app_length. intros [Hsum Hlength]. apply andb_true_intro. split.
  - apply N.ltb_lt, below_capacity with (sum chosen); [apply Hbanding|]; lia.
  - destruct limit_is_k as [->| ->]; auto. rewrite map_length. apply Nat.leb_le. lia.
Qed.

Definition other_points := prune (0, 0)%N (map (as_point sand w) (filter (fun b => negb (is_listed known sand b)) (bands known))).

Lemma valid_bin_is_light all_fronts most steps bin : fronts D other_points limit = Some all_fronts ->
  all_choices (may_fit limit D known) (is_light limit D known sand w all_fronts most) steps
    (filter (is_listed known sand) (bands known)) [] = true ->
  fits C k bin -> weigh item_weight bin <= C * most.
Proof.
  intros Hfronts Haccepts Hfits.
  assert (Hany_order : forall a b, Permutation a b -> fits C k a -> fits C k b).
  { intros a b Hsame. unfold fits. now rewrite (Permutation_list_sum Hsame), (Permutation_length Hsame). }
  destruct (all_choices_tries band_of _ _ _ (fun y => covers other_points (as_point sand w (band_of y))) Hany_order chosen_may_fit
    _ _ [] bin Haccepts Hfits) as (chosen & others & Hsame & Hlight & Hothers & Hlisted).
  { apply Forall_forall. intros y Hin%member_below_sum. pose proof (band_is_known _ _ Hbanding y ltac:(destruct Hfits; lia)).
    destruct (is_listed known sand (band_of y)) eqn:Hlisted; [left | right; apply prune_covers; right; apply in_map];
      apply filter_In; now rewrite Hlisted. }
  apply (Hany_order _ _ Hsame) in Hfits as [Hsum Hlength]. rewrite list_sum_app in Hsum. rewrite app_length in Hlength.
  rewrite (weigh_permutation _ Hsame : weigh _ bin = _), weigh_app, weight_of_listed by (now intros y [[]|[]%filter_In]%Hlisted).
  destruct (weight_of_others others ltac:(lia)) as [Hweight Hsize]. pose proof (size_is_least _ _ Hbanding chosen ltac:(lia)) as Hleast.
  pose proof (below_capacity _ _ (below_add Hleast Hsize) Hsum) as Hboth.
  destruct (fronts_cover _ _ _ _ (length (map band_of chosen)) (pattern_of others) Hfronts) as (x & Hin & Hx_size & Hx_gain);
    [| now apply Forall_map | lia |].
  { unfold pattern_of. rewrite !map_length. destruct limit_is_k as [->| ->]; now intros ? [= <-]. }
  unfold is_light in Hlight. rewrite forallb_forall in Hlight. specialize (Hlight x Hin).
  remember (D - least_size known _)%N as room. destruct (N.ltb_spec (fst x) room); [apply N.leb_le in Hlight | lia].
  assert (Hroom : D * sum others <= room * C).
  { apply (times D) in Hsum. pose proof (@times C D (room + least_size known (map band_of chosen)) ltac:(lia)). destruct Hleast as [Hzero|]; [rewrite Hzero in *|]; lia. }
  apply (times sand) in Hroom.
  pose proof (@times C (add_up w (map band_of chosen) + sand * room + snd (total (pattern_of others))) most ltac:(lia)). lia.
Qed.

Theorem leaf_is_sound (p q : N) regular items bins : leaf_holds limit D p q known sand w = true ->
  describes band_of known regular -> are_among regular items -> packing C k items bins -> q * length regular <= p * length bins.
Proof.
  unfold leaf_holds. set (least := fold_right _ _ (cells known)). destruct (fronts _ _ _) as [all_fronts|] eqn:Hfronts; [|easy].
  intros [Hpositive%N.ltb_lt Haccepts]%andb_prop [_ _ Hcells] Hamong Hpacking.
  assert (Hleast : forall c, In c (cells known) -> least <= cell_weight sand w c).
  { unfold least. clear. generalize (2 ^ 99)%N. induction (cells known) as [|d ? IH]; intros top c; [easy|].
    cbn [fold_right In]. intros [->|Hin%(IH top)]; lia. }
  clearbody least. assert (Hregular : C * least * length regular <= weigh item_weight items).
  { rewrite <- (Hamong item_weight). clear Hamong. induction regular as [|r regular IH]; [simpl; lia|].
    destruct (Hcells r (or_introl eq_refl)) as (_ & c & Hc%Hleast%(times C) & Hin%weight_in_cell).
    specialize (IH ltac:(auto with datatypes)). cbn [flat_map length]. rewrite weigh_app. lia. }
  pose proof C_is_positive. destruct (N.eq_dec q 0) as [->|Hq]; [simpl; lia|]. apply (times q) in Hregular.
  enough (q * weigh item_weight items <= C * least * p * length bins) by (apply (cancel (C * least)); lia).
  apply (weight_of_packing _ _ _ Hpacking). intros bin Hlight%(valid_bin_is_light _ _ _ _ Hfronts Haccepts)%(times q).
  pose proof (N.mul_div_le (p * least) q Hq) as Hmost. revert Hlight Hmost. generalize (p * least / q)%N. intros most Hlight Hmost.
  pose proof (@times C (q * most) (p * least) ltac:(lia)). lia.
Qed.
End Leaf.
