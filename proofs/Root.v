(* The root of the tree describes all of Max-Min's closed bins but a few.

   A closed bin is regular if the head stays in its band while the bin is filled, and so does the tail. Each other bin uses up
   a band. *)
Require Export Bands.

Section Root.
Context `{setting}.
Variables (grid : list N) (parts : nat).
Hypothesis Hk : 1 <= k.

(** * The band of an item *)

Fixpoint band_from index lo (grid : list N) y :=
  match grid with
  | [] => Build_band index lo D
  | hi :: higher => if D * y <=? hi * C then Build_band index lo hi else band_from (Pos.succ index) hi higher y
  end.
Definition grid_band := band_from 1 0 grid.
Notation rank := (rank grid_band).
Notation all_in := (all_in grid_band).

Lemma index_from y : forall sizes first low,
  Pos.to_nat first <= Pos.to_nat (index (band_from first low sizes y)) <= Pos.to_nat first + length sizes.
Proof. induction sizes as [|size sizes IH]; intros start low; simpl; cases; simpl; try specialize (IH (Pos.succ start) size); lia. Qed.

Lemma band_from_holds y : y <= C -> forall sizes start low, below low y ->
  In (band_from start low sizes y) (bands_from D start low sizes) /\ is_inside (band_from start low sizes y) y.
Proof.
  intros Hy%(times D). unfold is_inside. induction sizes as [|size sizes IH]; intros start low Hlow; simpl; [auto|].
  cases; [simpl; auto|]. specialize (IH (Pos.succ start) size ltac:(now right)). tauto.
Qed.

Lemma root_banding : is_banding grid_band (root limit D grid parts).
Proof.
  assert (Hholds : forall y, y <= C -> In (grid_band y) (grid_bands D grid) /\ is_inside (grid_band y) y).
  { intros y Hy. apply band_from_holds; auto. now left. }
  split; try apply Hholds; [|intros bin; apply lower_ends_below, Hholds].
  clear Hholds. intros y z Hle%(times D). unfold Bands.rank, grid_band. generalize 0%N, 1%positive.
  induction grid as [|size sizes IH]; intros low start; simpl; cases; auto; try lia.
  left. pose proof (index_from z sizes (Pos.succ start) size). simpl. lia.
Qed.

Notation rises := (ranks_rise _ root_banding).
Notation inside := (band_holds _ _ root_banding).

Lemma in_same_band x y z : x <= y <= z -> rank z <= rank x -> grid_band y = grid_band z.
Proof. intros [Hx%rises [|]%(bands_rise _ _ root_banding)] Hz; [lia | easy]. Qed.

Lemma sum_in_band {b items} : all_in b items ->
  D * sum items <= length items * (hi b * C) /\ below (N.of_nat (length items) * lo b) (sum items).
Proof.
  induction items as [|y items IH]; intros Hall; [split; [simpl; lia | now left]|].
  destruct (IH (fun z Hin => Hall z (or_intror Hin))) as [Hmost Hleast].
  destruct (Hall y (or_introl eq_refl)) as [[Hhi Hlo]%inside <-]. rewrite sum_cons. cbn [length]. split; [lia|].
  rewrite Nat2N.inj_succ, N.mul_succ_l, N.add_comm. now apply below_add.
Qed.

(** * One regular bin *)

Lemma in_its_cell r a b : is_closed r -> all_in a (heads r) -> all_in b (misfit r :: tails r) ->
  2 <= length (heads r) + length (tails r) -> is_in_cell grid_band r (cell_of limit D a b (N.of_nat (length (heads r)))).
Proof.
  intros [_ _ _ Hclosed] Hheads Htails Hcrowded. pose proof C_is_positive.
  destruct (sum_in_band Hheads) as [Hheads_size _], (sum_in_band Htails) as [Htails_size _].
  destruct (Htails _ (or_introl eq_refl)) as [[Hmisfit _]%inside Hb]. rewrite Hb in Hmisfit.
  rewrite sum_cons in Htails_size. cbn [length] in Htails_size. set (i := N.of_nat (length (heads r))).
  assert (Hsure : limit = Some (length (heads r) + length (tails r)) \/ ((D - i * hi a) / hi b <= N.of_nat (length (tails r)))%N).
  { destruct Hclosed as [|Hshort%(times D)]; [now left|right].
    destruct (N.eq_dec (hi b) 0) as [->|]; [destruct (D - _)%N; apply N.le_0_l|]. pose proof D_is_positive.
    assert (D < length (heads r) * hi a + S (length (tails r)) * hi b) by (apply (Nat.mul_lt_mono_pos_r C); lia).
    apply N.lt_succ_r, N.div_lt_upper_bound; lia. }
  unfold cell_of. revert Hsure. generalize ((D - i * hi a) / hi b)%N. intros sure Hsure.
  destruct limit as [places|]; split; cbn [head_band tail_band head_count least_tails filled]; auto; try lia.
  - destruct Hsure as [[= ->]|]; lia.
  - destruct Hsure; [easy|lia].
  - destruct Hclosed as [|Hshort%(times D)]; [easy|]. destruct (N.eqb_spec (lo b) 0); auto.
    remember (D - i * hi a - hi b)%N as gap. destruct (N.eq_dec gap 0); auto.
    pose proof (@times C (gap + i * hi a + hi b) D ltac:(lia)). lia.
Qed.

Lemma cell_in_root head tail i : tail <= head <= C -> 1 <= i <= parts ->
  may_have_heads limit D parts (grid_band head) (N.of_nat i) = true ->
  In (cell_of limit D (grid_band head) (grid_band tail) (N.of_nat i)) (root_cells limit D grid parts).
Proof.
  intros Hsizes Hi Hmay. apply in_flat_map. exists (grid_band head). split; [apply root_banding; lia|].
  apply in_flat_map. exists (N.of_nat i). split; [apply filter_In; split; auto; apply in_map, in_seq; lia|].
  apply (in_map (fun b => cell_of _ _ _ b _)), filter_In. split; [apply root_banding; lia|].
  pose proof (rises (proj1 Hsizes)). unfold Bands.rank in *. apply Pos.leb_le. lia.
Qed.

Lemma heads_may_be head heads : all_in (grid_band head) heads -> head <= C < parts * head -> sum heads <= C ->
  (limit = Some (length heads) \/ (limit = None \/ length heads < k) /\ C < sum heads + head) ->
  may_have_heads limit D parts (grid_band head) (N.of_nat (length heads)) = true.
Proof.
  intros [Hbelow Habove]%sum_in_band [[Hhi _]%inside Hlarge%(times D)] Hfits Hstop. apply below_capacity in Habove; auto.
  pose proof C_is_positive. pose proof D_is_positive. set (a := grid_band head) in *.
  assert (D < parts * hi a) by (apply (Nat.mul_lt_mono_pos_r C); auto; pose proof (times parts Hhi); lia).
  assert (C < sum heads + head -> D < S (length heads) * hi a) by (intros Hfull%(times D); apply (Nat.mul_lt_mono_pos_r C); lia).
  unfold may_have_heads. destruct limit_is_k as [Hlimit|Hlimit]; rewrite Hlimit in *;
    rewrite ?andb_true_iff, ?orb_true_iff, ?andb_true_iff, ?N.ltb_lt, ?N.eqb_eq.
  - destruct Hstop as [[= ->]|[[|] ?]]; easy || lia.
  - destruct Hstop; easy || lia.
Qed.

Definition is_in_root r := is_closed r /\ exists c, In c (root_cells limit D grid parts) /\ is_in_cell grid_band r c.

Lemma regular_bin_in_root {head others bin rest} z : head <= C -> sorted (head :: others) -> NoDup (head :: others) ->
  Fill greedy (k - 1) (C - head) others bin rest -> 1 <= length bin -> (limit = None -> S (length others) < k) ->
  In z rest -> C < parts * z ->
  rank head <= rank (hd 0 rest) -> rank (last rest 0) <= rank (last (head :: others) 0) ->
  exists r, is_in_root r /\ contents r = head :: bin /\ misfit r = last rest 0 /\
    forall y other, In y (heads r) -> In other rest -> other < y.
Proof.
  intros Hhead Hall Hdistinct Hfill Hcrowded Hfar Hz Hlarge Hhead_stays Htail_stays. pose proof Hall as [Hgreatest Hsorted].
  pose proof (fill_keeps_order Hfill Hsorted) as Hrest. pose proof (fill_keeps_length Hfill) as Hcount.
  destruct (head_is_greatest Hrest Hz) as [Hz_next Hnext], (tail_is_least Hrest Hz) as [_ Hmisfit].
  pose proof (fun y Hin => Hgreatest y (rest_in_items Hfill y Hin)) as Hleft. pose proof (Hleft _ Hnext). pose proof (Hleft _ Hmisfit).
  destruct (fill_fits Hfill) as [Hsum Hlength]. pose proof (fill_closes Hfill) as Hcloses. pose proof (bin_in_items Hfill) as Hbin.
  assert (Hdiffer : forall y other, In y (head :: bin) -> In other rest -> y <> other).
  { rewrite (fill_keeps_items Hfill), app_comm_cons in Hdistinct. intros y ? (front & back & Hsplit)%in_split Hother <-.
    rewrite Hsplit, <- app_assoc in Hdistinct. apply NoDup_remove_2 in Hdistinct. rewrite !in_app_iff in Hdistinct. tauto. }
  destruct (heads_then_tails head Hfill Hgreatest z Hz) as (heads & tails & -> & Hstop & Hheads & Htails).
  rewrite ?list_sum_app, ?app_length, ?app_comm_cons in *.
  assert (Hfull : length heads + length tails = k - 1 -> limit = Some (S (length heads + length tails))).
  { destruct limit_is_k as [->|Hnone%Hfar]; intros; [f_equal|]; lia. }
  assert (Hsizes : forall y other, In y (head :: heads) -> In other rest -> other < y <= head).
  { intros y other Hy Hother. specialize (Hdiffer y other ltac:(auto with datatypes) Hother).
    enough (other <= y <= head) by lia. destruct Hy as [<-|Hy]; auto 6 with datatypes. }
  assert (Ha : all_in (grid_band head) (head :: heads)).
  { intros y Hy. specialize (Hsizes y _ Hy Hnext). split; [|apply in_same_band with (hd 0 rest)]; lia. }
  assert (Hb : all_in (grid_band (last rest 0)) (last rest 0 :: tails)).
  { intros y [<-|Hin]; [split; auto; lia|]. pose proof (Htails y _ Hin Hmisfit). split; [lia|].
    apply in_same_band with (last (head :: others) 0); auto. split; auto. apply tail_is_least; auto with datatypes. }
  set (r := Build_closed_bin head (head :: heads) tails (last rest 0)). assert (Hclosed : is_closed r).
  { split; cbn [r first Bands.heads Bands.tails misfit]; auto with datatypes.
    - intros y Hy. specialize (Hsizes y _ Hy Hmisfit). lia.
    - intros y Hy. specialize (Htails y _ Hy Hmisfit). specialize (Hdiffer y _ ltac:(auto with datatypes) Hmisfit). lia.
    - destruct Hcloses as [|Hcloses]; [auto|right]. specialize (Hcloses _ Hmisfit). rewrite sum_cons. lia. }
  exists r. split; [|repeat split; auto; intros; now apply Hsizes]. split; auto.
  eexists. split; [|apply (in_its_cell r _ _ Hclosed Ha Hb); simpl; lia]. cbn [r Bands.heads].
  pose proof (sum_at_least (head :: heads) z (fun y Hy => Nat.lt_le_incl _ _ (proj1 (Hsizes y z Hy Hz)))) as Hleast.
  rewrite sum_cons in Hleast. apply cell_in_root; [lia | cbn [length] in *; nia |].
  apply heads_may_be; auto; rewrite ?sum_cons; cbn [length]; [nia | lia |].
  destruct (Nat.eq_dec (length heads) (k - 1)); [left; rewrite Hfull; [f_equal|]; lia | right; split; [right|]; lia].
Qed.

(** * All bins *)

Lemma regular_bins {items n z} : Run greedy C k 1 items n z -> NoDup items -> (limit = None -> length items < k) -> C < parts * z ->
  exists regular, ForallOrdPairs before regular /\ are_among regular items /\
    (forall r, In r regular -> is_in_root r /\ incl (misfit r :: contents r) items) /\
    n + rank (last items 0) <= length regular + rank (hd 0 items).
Proof.
  induction 1 as [head others Hall | head others bin rest n z Hhead Hgreatest Hsorted Hfill Hcrowded Hrun IH];
    intros Hdistinct Hfar Hlarge.
  { exists []. repeat split; try easy; [constructor | intro; apply Nat.le_0_l | apply rises, tail_is_least; simpl; auto]. }
  assert (Hall : sorted (head :: others)) by easy. pose proof (fill_keeps_length Hfill).
  assert (Hleft : incl rest (head :: others)) by (intros y Hin%(rest_in_items Hfill); now right).
  destruct IH as (regular & Horder & Hamong & Hroot & Hcount); auto.
  { apply NoDup_cons_iff, proj2 in Hdistinct. rewrite (fill_keeps_items Hfill) in Hdistinct.
    clear - Hdistinct. induction bin; auto. inversion Hdistinct. auto. }
  { intros Hnone%Hfar. simpl in Hnone. lia. }
  destruct (run_facts Hrun) as [Hz Hrest], (tail_is_least Hrest Hz) as [_ Hmisfit].
  destruct (head_is_greatest Hrest Hz) as [_ Hfalls%(rest_in_items Hfill)%Hgreatest%rises].
  pose proof (rises (proj1 (tail_is_least Hall (Hleft _ Hmisfit)))) as Hrises. cbn [hd].
  assert (Hlater : forall r, In r regular -> is_in_root r /\ incl (misfit r :: contents r) (head :: others)).
  { intros r [? Hincl]%Hroot. eauto using incl_tran. }
  assert (rank head <= rank (hd 0 rest) /\ rank (last rest 0) <= rank (last (head :: others) 0) \/
    rank (hd 0 rest) + rank (last (head :: others) 0) < rank head + rank (last rest 0)) as [[Hhead_stays Htail_stays]|] by lia.
  - destruct (regular_bin_in_root z Hhead Hall Hdistinct Hfill) as (r & Hin_root & Hcontents & Hits_misfit & Hheads); auto.
    exists (r :: regular). split; [|split; [|split]]; [| | |cbn [length]; lia].
    + constructor; auto. apply Forall_forall. intros s [[[Hfirst] _] Hincl]%Hroot. unfold contents in Hincl. split; intros y Hy.
      * apply Hheads; auto with datatypes.
      * rewrite Hits_misfit. apply tail_is_least, Hincl; auto. destruct Hy; [now left | auto with datatypes].
    + intros w. specialize (Hamong w). cbn [flat_map]. rewrite weigh_app, Hcontents. cbn [weigh]. rewrite (fill_keeps_weight Hfill). lia.
    + intros s [<-|Hs]; auto. split; auto. rewrite Hcontents, Hits_misfit. intros y [<-|[<-|Hin%(bin_in_items Hfill)]]; auto with datatypes.
  - exists regular. split; [|split; [|split]]; auto; [|lia].
    intros w. specialize (Hamong w). cbn [weigh]. rewrite (fill_keeps_weight Hfill). lia.
Qed.

Theorem root_describes {items n z} : Run greedy C k 1 items n z -> NoDup items -> (limit = None -> length items < k) -> C < parts * z ->
  exists regular, describes grid_band (root limit D grid parts) regular /\ are_among regular items /\ n <= length regular + length grid.
Proof.
  intros Hrun Hdistinct Hfar Hlarge. destruct (regular_bins Hrun) as (regular & Horder & Hamong & Hroot & Hcount); auto.
  exists regular. split; [split; auto using root_banding; apply Hroot|]. split; auto.
  pose proof (index_from (hd 0 items) grid 1 0). unfold Bands.rank, grid_band in Hcount. lia.
Qed.
End Root.
