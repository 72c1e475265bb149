(* What a certificate shows, if the checker accepts it.

   A closed bin is regular if the head stays in its band while the bin is filled, and so does the tail. Each other bin uses up
   a band. The cells of the regular bins form a chain, since heads fall and tails rise, so one child of each split keeps them
   all. At a leaf, each of them weighs at least [least], and no valid bin weighs more than p/q times that. *)
Require Export Checker LoneItems.
Local Coercion N.to_nat : N >-> nat.

Section Soundness.
Variables (limit : option nat) (D : N) (grid : list N) (parts : nat) (p q : N) (C k : nat).
Hypotheses (HC : 0 < C) (HD : 0 < D) (Hk : 1 <= k).
Notation bands := (bands D grid).

(** * The band of an item *)

Fixpoint band_from index lo (grid : list N) y :=
  match grid with
  | [] => Build_band index lo D
  | hi :: higher => if D * y <=? hi * C then Build_band index lo hi else band_from (Pos.succ index) hi higher y
  end.
Definition band_of := band_from 1 0 grid.
Definition rank y := Pos.to_nat (index (band_of y)).

Lemma index_from y : forall sizes first low,
  Pos.to_nat first <= Pos.to_nat (index (band_from first low sizes y)) <= Pos.to_nat first + length sizes.
Proof using. clear HC HD Hk. induction sizes as [|size sizes IH]; intros; simpl; cases; simpl; try specialize (IH (Pos.succ first) size); lia. Qed.

Definition is_inside b y := D * y <= hi b * C /\ (lo b = 0%N \/ lo b * C < D * y).

Lemma band_from_holds y : D * y <= D * C -> forall sizes first (low : N), low = 0%N \/ low * C < D * y ->
  In (band_from first low sizes y) (bands_from D first low sizes) /\ is_inside (band_from first low sizes y) y.
Proof.
  intros Hy. unfold is_inside. induction sizes as [|size sizes IH]; intros first low Hlow; simpl; [auto|].
  cases; [simpl; auto|]. specialize (IH (Pos.succ first) size ltac:(lia)). tauto.
Qed.

Lemma band_holds y : y <= C -> In (band_of y) bands /\ is_inside (band_of y) y.
Proof. intros Hy%(times D). apply band_from_holds; auto. Qed.

Lemma bands_rise y z : y <= z -> rank y < rank z \/ band_of y = band_of z.
Proof.
  intros Hle%(times D). unfold rank, band_of. generalize 0%N, 1%positive.
  induction grid as [|size sizes IH]; intros low first; simpl; cases; auto; try lia.
  left. pose proof (index_from z sizes (Pos.succ first) size). simpl. lia.
Qed.

Lemma ranks_rise {y z} : y <= z -> rank y <= rank z.
Proof. intros [|Hsame]%bands_rise; [|unfold rank; rewrite Hsame]; lia. Qed.

Lemma same_band x y z : x <= y <= z -> rank z <= rank x -> band_of y = band_of z.
Proof. intros [Hx%ranks_rise [|]%bands_rise] Hz; [lia | easy]. Qed.

Definition all_in b items := forall y, In y items -> y <= C /\ band_of y = b.

Lemma sum_in_band {b items} : all_in b items ->
  D * sum items <= length items * (hi b * C) /\ (length items * lo b = 0 \/ length items * lo b * C < D * sum items).
Proof.
  induction items as [|y items IH]; intros Hall; [simpl; lia|]. specialize (IH (fun z Hin => Hall z (or_intror Hin))).
  destruct (Hall y (or_introl eq_refl)) as [(_ & Hhi & Hlo)%band_holds <-]. rewrite sum_cons. cbn [length].
  destruct Hlo as [Hlo|]; [rewrite Hlo in *; lia|]. destruct IH as [? [Hzero|]]; [apply (f_equal (mult C)) in Hzero|]; lia.
Qed.

(** * Weights *)

(* The weight of an item, times D * C. *)
Definition weight (sand : N) (w : band -> N) y := C * w (band_of y) + if (lo (band_of y) =? 0)%N then sand * (D * y) else 0.

Lemma weight_in_band sand w {b items} : all_in b items ->
  weigh (weight sand w) items = length items * (C * w b) + if (lo b =? 0)%N then sand * (D * sum items) else 0.
Proof.
  induction items as [|y items IH]; intros Hall; [destruct (lo b =? 0)%N; simpl; lia|].
  cbn [weigh length]. rewrite sum_cons, (IH (fun z Hin => Hall z (or_intror Hin))). unfold weight.
  destruct (Hall y (or_introl eq_refl)) as [_ ->]. destruct (lo b =? 0)%N; lia.
Qed.

Lemma pattern_of_bin sand w bin : sum bin <= C ->
  let pattern := map (fun y => as_point sand w (band_of y)) bin in
  weigh (weight sand w) bin <= C * snd (total pattern) + sand * (D * sum bin) /\
  (fst (total pattern) = 0%N \/ fst (total pattern) * C < D * sum bin).
Proof.
  induction bin as [|y bin IH]; [simpl; lia|]. rewrite sum_cons. intros Hsum. specialize (IH ltac:(lia)).
  destruct (band_holds y ltac:(lia)) as (_ & _ & Hlo). cbn [map total fold_right weigh] in *. fold total in *.
  destruct (total _) as [size gain]. unfold weight at 1, as_point. cbn [add fst snd] in *.
  set (b := band_of y) in *. remember (w b - sand * lo b)%N as own. pose proof (@times C (w b) (own + sand * lo b) ltac:(lia)).
  destruct (N.eqb_spec (lo b) 0) as [Hzero|]; [rewrite Hzero in *; lia|].
  pose proof (@times sand (lo b * C) (D * y) ltac:(lia)). destruct IH as [? [->|]]; lia.
Qed.

(** * One regular bin *)

(* Either the limit is k, or k is out of reach of so many items. *)
Definition is_limit_for count := limit = Some k \/ limit = None /\ count < k.

Definition stands_for c bin := forall sand w, C * cell_weight sand w c <= weigh (weight sand w) bin.

Section RegularBin.
Variables (a b : band) (heads tails : list nat).
Hypotheses (Hheads : all_in a heads) (Htails : all_in b tails) (Hcrowded : 2 <= length heads + length tails).
Hypothesis Hlimit : is_limit_for (length heads + length tails).
Hypothesis Hclosed : length heads + length tails = k \/ D * C < D * (sum heads + sum tails) + hi b * C.

Lemma cell_stands_for_bin : stands_for (cell_of limit D a b (N.of_nat (length heads))) (heads ++ tails).
Proof.
  intros sand w. rewrite weigh_app, (weight_in_band sand w Hheads), (weight_in_band sand w Htails).
  destruct (sum_in_band Hheads) as [Hheads_size _], (sum_in_band Htails) as [Htails_size _].
  set (i := N.of_nat (length heads)). set (c := cell_of limit D a b i).
  assert (Hsure : length heads + length tails = k \/ ((D - i * hi a) / hi b <= N.of_nat (length tails))%N).
  { destruct Hclosed; [now left|right]. destruct (N.eq_dec (hi b) 0) as [->|]; [destruct (D - _)%N; apply N.le_0_l|].
    assert (D < length heads * hi a + S (length tails) * hi b) by (apply (Nat.mul_lt_mono_pos_r C); lia).
    apply N.lt_succ_r, N.div_lt_upper_bound; lia. }
  assert (head_band c = a /\ tail_band c = b /\ head_count c = i /\ least_tails c <= length tails /\
    (filled c = 0%N \/ lo b = 0%N /\ C * filled c <= D * sum tails)) as (Ha & Hb & Hi & Hcount & Hfilled).
  { unfold c, cell_of. destruct Hlimit as [->|[-> Hfar]]; cbn [head_band tail_band head_count least_tails filled];
      repeat split; try lia.
    destruct (N.eqb_spec (lo b) 0); auto. remember (D - i * hi a - hi b)%N as gap.
    destruct (N.eq_dec gap 0); auto. pose proof (@times C (gap + i * hi a + hi b) D ltac:(lia)). lia. }
  unfold cell_weight. rewrite Ha, Hb, Hi. apply (times (C * w b)) in Hcount.
  destruct Hfilled as [->|[-> Hfilled%(times sand)]]; cbn [N.eqb]; lia.
Qed.
End RegularBin.

Lemma cell_bands a b i : head_band (cell_of limit D a b i) = a /\ tail_band (cell_of limit D a b i) = b.
Proof. unfold cell_of. now destruct limit. Qed.

Lemma cell_in_root head tail i : tail <= head <= C -> 1 <= i <= parts ->
  may_have_heads limit D parts (band_of head) (N.of_nat i) = true ->
  In (cell_of limit D (band_of head) (band_of tail) (N.of_nat i)) (root_cells limit D grid parts).
Proof.
  intros Hsizes Hi Hmay. apply in_flat_map. exists (band_of head). split; [apply band_holds; lia|].
  apply in_flat_map. exists (N.of_nat i). split; [apply filter_In; split; auto; apply in_map, in_seq; lia|].
  apply (in_map (fun b => cell_of _ _ _ b _)), filter_In. split; [apply band_holds; lia|].
  pose proof (ranks_rise (proj1 Hsizes)). unfold rank in *. apply Pos.leb_le. lia.
Qed.

Lemma regular_cell {head others bin rest} z : head <= C -> sorted (head :: others) ->
  Fill greedy (k - 1) (C - head) others bin rest -> 1 <= length bin -> is_limit_for (S (length others)) ->
  In z rest -> C < parts * z ->
  rank head <= rank (hd 0 rest) -> rank (last rest 0) <= rank (last (head :: others) 0) ->
  exists c, In c (root_cells limit D grid parts) /\ stands_for c (head :: bin) /\
    head_band c = band_of head /\ tail_band c = band_of (last rest 0).
Proof.
  intros Hhead Hall Hfill Hcrowded Hlimit Hz Hlarge Hhead_stays Htail_stays. pose proof Hall as [Hgreatest Hsorted].
  pose proof (fill_keeps_order Hfill Hsorted) as Hrest. pose proof (fill_keeps_length Hfill) as Hcount.
  destruct (head_is_greatest Hrest Hz) as [Hz_next Hnext], (tail_is_least Hrest Hz) as [_ Hmisfit].
  pose proof (Hgreatest _ (rest_in_items Hfill _ Hnext)). pose proof (Hgreatest _ (rest_in_items Hfill _ Hmisfit)).
  destruct (fill_fits Hfill) as [Hsum Hlength]. pose proof (fill_closes Hfill) as Hcloses.
  pose proof (bin_in_items Hfill) as Hbin.
  destruct (heads_then_tails head Hfill Hgreatest z Hz) as (heads & tails & -> & Hstop & Hheads & Htails).
  rewrite ?list_sum_app, ?app_length in *. set (a := band_of head). set (b := band_of (last rest 0)).
  assert (Hsizes : forall y, In y (head :: heads) -> hd 0 rest <= y <= head).
  { intros y [<-|Hin]; auto 6 with datatypes. }
  assert (Ha : all_in a (head :: heads)).
  { intros y Hy%Hsizes. split; [lia | now apply same_band with (hd 0 rest)]. }
  assert (Hb : all_in b tails).
  { intros y Hin. pose proof (Htails y _ Hin Hmisfit). split; [lia|]. apply same_band with (last (head :: others) 0); auto.
    split; auto. apply tail_is_least; auto with datatypes. }
  exists (cell_of limit D a b (N.of_nat (length (head :: heads)))). split; [|split; [|apply cell_bands]].
  - pose proof (sum_at_least (head :: heads) z ltac:(intros y Hy%Hsizes; lia)) as Hleast.
    destruct (sum_in_band Ha) as [Hbelow Habove], (band_holds head Hhead) as (_ & Hhi & _). fold a in Hhi.
    rewrite sum_cons in *. cbn [length] in *. apply cell_in_root; [lia|nia|]. fold a.
    assert (D < parts * hi a).
    { apply (Nat.mul_lt_mono_pos_r C); auto. pose proof (times parts Hhi). pose proof (@times D (S C) (parts * head) ltac:(nia)). lia. }
    assert (S (length heads) * lo a < D).
    { destruct Habove; [lia|]. apply (Nat.mul_lt_mono_pos_r C); auto. pose proof (@times D (head + sum heads) C ltac:(lia)). lia. }
    assert (S (length heads) = k \/ D < S (S (length heads)) * hi a).
    { destruct Hstop; [lia|right]. apply (Nat.mul_lt_mono_pos_r C); auto.
      pose proof (@times D (S C) (head + sum heads + head) ltac:(lia)). lia. }
    unfold may_have_heads. destruct Hlimit as [->|[-> Hfar]];
      rewrite ?andb_true_iff, ?orb_true_iff, ?andb_true_iff, ?N.ltb_lt, ?N.eqb_eq; lia.
  - apply (cell_stands_for_bin a b (head :: heads) tails); auto; rewrite ?sum_cons; cbn [length]; [lia| |].
    + destruct Hlimit as [|[]]; [now left | right; split; auto; lia].
    + destruct Hcloses as [|Hcloses]; [lia|right]. specialize (Hcloses _ Hmisfit).
      destruct (band_holds (last rest 0) ltac:(lia)) as (_ & Hhi & _). fold b in Hhi.
      pose proof (@times D (S C) (head + sum heads + sum tails + last rest 0) ltac:(lia)). lia.
Qed.

(** * All bins *)

Definition comes_before c d := (index (head_band d) <= index (head_band c) /\ index (tail_band c) <= index (tail_band d))%positive.
Definition is_chain cells := forall c d, In c cells -> In d cells -> comes_before c d \/ comes_before d c.

Definition weigh_less_than cells items := forall sand w (least : N),
  (forall c, In c cells -> least <= cell_weight sand w c) -> C * least * length cells <= weigh (weight sand w) items.

Lemma regular_cells {items n z} : Run greedy C k 1 items n z -> is_limit_for (length items) -> C < parts * z ->
  exists cells, is_chain cells /\ weigh_less_than cells items /\ incl cells (root_cells limit D grid parts) /\
    (forall c, In c cells ->
      Pos.to_nat (index (head_band c)) <= rank (hd 0 items) /\ rank (last items 0) <= Pos.to_nat (index (tail_band c))) /\
    n + rank (last items 0) <= length cells + rank (hd 0 items).
Proof.
  induction 1 as [head others Hall | head others bin rest n z Hhead Hgreatest Hsorted Hfill Hcrowded Hrun IH]; intros Hlimit Hlarge.
  { exists []. repeat split; try easy. { intros ? ? ? _. simpl. lia. } apply ranks_rise, tail_is_least; simpl; auto. }
  assert (Hall : sorted (head :: others)) by easy. pose proof (fill_keeps_length Hfill).
  destruct IH as (cells & Hchain & Hweight & Hroot & Hbetween & Hcount); auto.
  { destruct Hlimit as [|[]]; [now left | right; simpl in *; split; auto; lia]. }
  destruct (run_facts Hrun) as [Hz Hrest].
  destruct (head_is_greatest Hrest Hz) as [_ Hfalls%(rest_in_items Hfill)%Hgreatest%ranks_rise].
  destruct (tail_is_least Hrest Hz) as [_ Hrises%(rest_in_items Hfill)%(in_cons head)].
  apply (tail_is_least Hall), proj1, ranks_rise in Hrises. cbn [hd].
  assert (rank head <= rank (hd 0 rest) /\ rank (last rest 0) <= rank (last (head :: others) 0) \/
    rank (hd 0 rest) + rank (last (head :: others) 0) < rank head + rank (last rest 0)) as [[Hhead_stays Htail_stays]|] by lia.
  - destruct (regular_cell z Hhead Hall Hfill) as (c & Hin_root & Hstands & Ha & Hb); auto.
    assert (Hfirst : forall d, In d (c :: cells) -> comes_before c d).
    { unfold comes_before, rank in *. intros d [<-|Hd%Hbetween]; rewrite Ha, Hb; lia. }
    exists (c :: cells). split; [|split; [|split; [|split]]].
    + intros d e [<-|Hd] [<-|He]; auto with datatypes.
    + intros sand w least Hleast. specialize (Hweight sand w least ltac:(auto with datatypes)). specialize (Hstands sand w).
      pose proof (times C (Hleast c (or_introl eq_refl))). cbn [weigh length] in *. rewrite (fill_keeps_weight Hfill). lia.
    + auto with datatypes.
    + intros d [<-|Hd%Hbetween]; [rewrite Ha, Hb; unfold rank in *|]; lia.
    + cbn [length]. lia.
  - exists cells. split; [|split; [|split; [|split]]]; auto; [| |lia].
    + intros sand w least Hleast%Hweight. cbn [weigh]. rewrite (fill_keeps_weight Hfill). lia.
    + intros d Hd%Hbetween. lia.
Qed.

(** * The tree *)

Lemma some_leaf_keeps cells : is_chain cells -> forall node kept, incl cells kept ->
  tree_holds limit D grid p q node kept = true -> exists sand w at_leaf, incl cells at_leaf /\ leaf_holds limit D grid p q sand w at_leaf = true.
Proof.
  intros Hchain. induction node as [sand weights | a b first IHfirst second IHsecond]; intros kept Hkept Hholds; [eauto|].
  apply andb_prop in Hholds as [Hfirst Hsecond]. destruct (existsb (both_above a b) cells) eqn:Habove.
  - revert Hsecond. apply IHsecond. intros d Hd. apply filter_In. split; auto.
    apply existsb_exists in Habove as (c & Hc & [Ha%Pos.ltb_lt Hb%Pos.ltb_lt]%andb_prop). specialize (Hchain c d Hc Hd).
    unfold neither_above, comes_before in *. rewrite negb_true_iff, andb_false_iff, !Pos.leb_gt. lia.
  - revert Hfirst. apply IHfirst. intros d Hd. apply filter_In. split; auto. destruct (both_above a b d) eqn:Hboth; auto.
    enough (existsb (both_above a b) cells = true) by congruence. apply existsb_exists. eauto.
Qed.

Lemma leaf_is_sound sand w cells at_leaf items bins : is_limit_for (length items) -> leaf_holds limit D grid p q sand w at_leaf = true ->
  incl cells at_leaf -> weigh_less_than cells items -> packing C k items bins -> q * length cells <= p * length bins.
Proof.
  unfold leaf_holds. set (least := fold_right _ _ at_leaf). intros Hlimit [Hpositive%N.ltb_lt Hpatterns]%andb_prop Hkept Hweight Hpacking.
  assert (Hleast : forall c, In c at_leaf -> least <= cell_weight sand w c).
  { unfold least. clear. generalize (2 ^ 99)%N. induction at_leaf as [|d ? IH]; intros top c; [easy|].
    cbn [fold_right In]. intros [->|Hin%(IH top)]; lia. }
  clearbody least. specialize (Hweight sand w least ltac:(auto)). apply (times q) in Hweight.
  enough (q * weigh (weight sand w) items <= C * least * p * length bins) by (apply (cancel (C * least)); lia).
  apply (weight_of_packing _ _ _ Hpacking). intros bin [Hsum Hlength].
  destruct (pattern_of_bin sand w bin Hsum) as [Hbin Hsize]. pose proof (times D Hsum) as Hscaled.
  apply all_patterns_is_sound with (pattern := map (fun y => as_point sand w (band_of y)) bin) in Hpatterns
    as (gain & Hgain & Hlow%N.leb_le).
  - assert (Htotal : weigh (weight sand w) bin <= C * (gain + sand * D)) by nia.
    pose proof (times q Htotal). pose proof (@times C (q * (gain + sand * D)) (p * least) ltac:(lia)). lia.
  - rewrite map_length. destruct Hlimit as [->|[-> _]]; now intros ? [= <-].
  - apply Forall_map, Forall_forall. intros y Hin%member_below_sum. apply prune_covers. right. apply in_map, band_holds. lia.
  - nia.
Qed.
End Soundness.

Theorem check_is_sound {limit D grid parts p q root C k items n z bins} : check limit D grid parts p q root = true ->
  0 < C -> 1 <= k -> is_limit_for limit k (length items) -> Run greedy C k 1 items n z -> C < parts * z ->
  packing C k items bins -> q * S n <= p * length bins + q * S (length grid).
Proof.
  intros [HD%N.ltb_lt Htree]%andb_prop HC Hk Hlimit Hrun Hlarge Hpacking. assert (HD_nat : 0 < D) by lia.
  edestruct (regular_cells limit D grid parts) with (C := C) (k := k) as (cells & Hchain & Hweight & Hroot & _ & Hcount); eauto.
  eapply some_leaf_keeps in Htree as (sand & w & at_leaf & Hkept & Hleaf); eauto.
  assert (q * length cells <= p * length bins) by (eapply leaf_is_sound with (C := C) (k := k) (D := D); eauto).
  assert (rank D grid C (hd 0 items) <= 1 + length grid) by (eapply proj2, (index_from D) with (first := 1%positive); eauto).
  pose proof (@times q n (length cells + length grid) ltac:(unfold rank in *; lia)). lia.
Qed.
