(* mm-tails uses at most (7k - 12)/(4k - 6) OPT + k bins.

   It takes a head only if that would fit into every free place. So a short bin has only small items after its first, and a full
   one is nearly as full as the heads allow. The cases go by the item [z] that starts the last bin. *)
Require Export LoneItems.

(** * One bin *)

(* Once it takes a head, it takes only heads. *)
Lemma only_heads {places room items bin rest} next : Fill tails_first places room items bin rest ->
  (forall y, In y items -> y * places <= room) -> In next rest -> length bin = places /\ places * next <= sum bin.
Proof.
  induction 1 as [places room items [->|Hmisfit] | places room head others bin rest Htakes%Nat.leb_le _ Hgreatest Hnext IH
                 | places room others tail head bin rest Hhead Hrefuses%Nat.leb_gt]; intros Hsmall Hleft.
  - simpl. lia.
  - specialize (Hmisfit _ Hleft). specialize (Hsmall _ Hleft). destruct places; simpl; lia.
  - pose proof (Hgreatest _ (rest_in_items Hnext _ Hleft)). destruct IH; auto. { intros y Hin%Hgreatest. nia. }
    rewrite sum_cons. cbn [length]. lia.
  - apply Hsmall in Hhead. lia.
Qed.

(* [top] is at least every item, and [next] is one that is left. *)
Lemma short_or_full {places room items bin rest} next top : Fill tails_first places room items bin rest ->
  (forall y, In y items -> y <= top) -> In next rest ->
  (length bin < places -> sum bin <= length bin * next) /\
  (length bin = places -> places * next <= sum bin \/ room < sum bin + top + (places - 1) * (top - next)).
Proof.
  induction 1 as [places room items _ | places room head others bin rest Htakes Hfits Hgreatest Hnext _
                 | places room others tail head bin rest Hhead Hrefuses%Nat.leb_gt Hfits Hleast Hnext IH]; intros Htop Hleft.
  - simpl. split; intros; subst; lia.
  - destruct (only_heads next (Head _ _ _ _ _ _ _ Htakes Hfits Hgreatest Hnext)); auto; [|lia].
    apply Nat.leb_le in Htakes. intros y [<-|Hin%Hgreatest]; auto. nia.
  - apply Htop in Hhead. pose proof (rest_in_items Hnext _ Hleft) as Hother.
    assert (next <= top) by auto with datatypes. apply Hleast in Hother. destruct IH as [Hshort Hfull]; auto with datatypes.
    rewrite sum_cons. cbn [length]. split; [lia|]. intros Hlength. right. replace (S places - 1) with places by lia.
    destruct Hfull; [lia|nia|nia].
Qed.

(** * A last bin that starts with at most 1/2k: the ratio is 3/2 *)

(* A bin weighs 2k. Each item weighs 1/k of that, and one above 1/2 half a bin more. *)
Definition by_count C k y := 2 + k * Nat.b2n (C <? 2 * y).
(* That fails for a bin with at most k/2 items. If the last such starts with [g] and has the misfit [t], items from [g] on weigh a
   whole bin, and those below [t] nothing. *)
Definition by_last_sparse C k g t y :=
  k * Nat.b2n (g <=? y) + k * Nat.b2n (C <? 2 * y) + 2 * Nat.b2n (andb (t <=? y) (y <? g)).

Lemma sparse_counts C k g t bin : exists from_g large between,
  weigh (by_last_sparse C k g t) bin = k * from_g + k * large + 2 * between /\
  g * from_g + t * between <= sum bin /\ S C * large <= 2 * sum bin /\ between <= length bin.
Proof.
  induction bin as [|y bin (from_g & large & between & IH)]; [exists 0, 0, 0; simpl; lia|].
  rewrite sum_cons. cbn [weigh length]. unfold by_last_sparse at 1.
  exists (from_g + Nat.b2n (g <=? y)), (large + Nat.b2n (C <? 2 * y)), (between + Nat.b2n (andb (t <=? y) (y <? g))).
  cases; lia.
Qed.

Lemma valid_bin_3_2 C k g t j bin : 2 * j <= k -> C < 2 * g -> C < g + j * t -> fits C k bin ->
  1 * weigh (by_last_sparse C k g t) bin <= 3 * k.
Proof.
  intros Hj Hg Hmisfit [Hsum Hlength]. destruct (sparse_counts C k g t bin) as (from_g & large & between & -> & ? & ? & ?).
  assert (large <= 1) by nia. assert (from_g = 0 \/ from_g = 1) as [->| ->] by nia; [nia|]. assert (between < j) by nia. nia.
Qed.

Lemma count_weighs C k bin : 2 * length bin <= weigh (by_count C k) bin.
Proof. induction bin; cbn [weigh length]; [lia | unfold by_count at 1; lia]. Qed.

Lemma tiny_last_weights {C k least items n z} : Run tails_first C k least items n z -> 2 <= k -> 2 * k * z <= C ->
  2 * k * n <= weigh (by_count C k) items \/
  exists g t j, 2 * j <= k /\ C < 2 * g /\ C < g + j * t /\ In g items /\ 2 * k * n <= weigh (by_last_sparse C k g t) items.
Proof.
  induction 1 as [| head others bin rest n z Hhead Hgreatest _ Hfill _ Hrun IH]; intros Hk Htiny; [lia|].
  destruct (fill_fits Hfill) as [_ Hlength], (run_facts Hrun) as [Hz Hrest]. cbn [weigh].
  destruct (IH Hk Htiny) as [Hweight | (g & t & j & Hj & Hg & Hmisfit & Hin%(rest_in_items Hfill) & Hweight)]; clear IH.
  2: { right. exists g, t, j. pose proof (Hgreatest _ Hin). repeat split; auto with datatypes.
       rewrite (fill_keeps_weight Hfill). unfold by_last_sparse at 1. cases; lia. }
  pose proof (count_weighs C k bin). destruct (Nat.eq_dec (length bin) (k - 1)).
  { left. rewrite (fill_keeps_weight Hfill). unfold by_count at 1. lia. }
  destruct (fill_closes Hfill) as [|Hcloses]; [lia|]. destruct (tail_is_least Hrest Hz) as [Ht_z Ht]. specialize (Hcloses _ Ht).
  destruct (short_or_full _ head Hfill Hgreatest Ht) as [Hshort _]. specialize (Hshort ltac:(lia)).
  assert (S (length bin) * last rest 0 <= k * z) by (apply Nat.mul_le_mono; lia).
  destruct (le_lt_dec (2 * S (length bin)) k).
  - right. exists head, (last rest 0), (S (length bin)). repeat split; auto with datatypes; try lia.
    assert (weigh (by_count C k) rest <= weigh (by_last_sparse C k head (last rest 0)) rest).
    { apply weigh_monotone. intros y [Hy _]%(tail_is_least Hrest). unfold by_count, by_last_sparse. cases; lia. }
    rewrite (fill_keeps_weight Hfill). unfold by_last_sparse at 1. cases; lia.
  - left. rewrite (fill_keeps_weight Hfill). unfold by_count at 1. cases; lia.
Qed.

Lemma tiny_last_item C k items n z bins : Run tails_first C k 1 items n z -> 2 <= k -> 2 * k * z <= C ->
  packing C k items bins -> 2 * n <= 3 * length bins.
Proof.
  intros Hrun Hk Htiny Hpacking. apply (cancel k); [lia|].
  destruct (tiny_last_weights Hrun Hk Htiny) as [Hweight | (g & t & j & Hj & Hg & Hmisfit & _ & Hweight)].
  - enough (1 * weigh (by_count C k) items <= 3 * k * length bins) by lia. apply (weight_of_packing _ _ _ Hpacking).
    intros bin Hfits. rewrite <- (valid_bin_3_2 C k (S C) 0 0 bin); auto; try lia.
    apply times, weigh_monotone. intros. unfold by_count, by_last_sparse. cases; lia.
  - pose proof (weight_of_packing _ _ _ Hpacking (fun bin => valid_bin_3_2 C k g t j bin Hj Hg Hmisfit)). lia.
Qed.

(** * A larger one *)

Lemma two_above_a_third {rule C k items n z} : Run rule C k 1 items n z -> (forall y, In y items -> C < 3 * y) ->
  2 * n <= weigh (halves C) items.
Proof.
  induction 1 as [| head others [|y bin] rest n z _ _ _ Hfill Hsecond _ IH]; intros Hlarge; [lia|easy|].
  specialize (IH (fun y Hin => Hlarge y (or_intror (rest_in_items Hfill y Hin)))).
  pose proof (Hlarge head (or_introl eq_refl)). pose proof (Hlarge y (or_intror (bin_in_items Hfill y (or_introl eq_refl)))).
  cbn [weigh]. rewrite (fill_keeps_weight Hfill). cbn [weigh]. unfold halves at 1 2. cases; lia.
Qed.

Section BySize.
(* Here k = d + 2, and a bin should weigh (4d + 2) C. So much has one with two items that is 2/3 full, and a full one that is
   half full. A full one may lack a little, but only as much as the heads fall meanwhile, and the credit pays for that. *)
Variables C d : nat.
Definition by_size y := 6 * d * y + C.
Definition credit head := Nat.min (2 * head) C.

(* A closed bin whose misfit is at most 1/3. *)
Lemma closed_bin {head others bin rest z} : head <= C -> (forall y, In y others -> y <= head) ->
  Fill tails_first (d + 2 - 1) (C - head) others bin rest -> 1 <= length bin ->
  sorted rest -> In z rest -> C < 2 * (d + 2) * z -> 3 * last rest 0 <= C ->
  (4 * d + 2) * C + 3 * d * d * credit (hd 0 rest) <= weigh by_size (head :: bin) + 3 * d * d * credit head.
Proof.
  intros Hhead Hgreatest Hfill Hsecond Hrest Hz Hlarge Hthird.
  destruct (tail_is_least Hrest Hz) as [_ Hmisfit], (head_is_greatest Hrest Hz) as [Hz_next Hnext].
  pose proof (Hgreatest _ (rest_in_items Hfill _ Hnext)) as Hnext_head.
  destruct (short_or_full _ head Hfill Hgreatest Hnext) as [_ Hfull_bin]. set (next := hd 0 rest) in *.
  assert (Hcredit : d * credit next <= d * credit head) by (apply times; unfold credit; lia).
  unfold by_size. rewrite weigh_affine, sum_cons. cbn [length]. destruct (fill_closes Hfill) as [Hfull | Hcloses].
  - assert (Hhalf : C + d * credit next <= 2 * (head + sum bin) + d * credit head).
    { destruct (le_lt_dec (2 * head) C); [|lia]. unfold credit. rewrite !Nat.min_l by lia. specialize (Hfull_bin Hfull).
      replace (d + 2 - 1 - 1) with d in Hfull_bin by lia. replace (d + 2 - 1) with (d + 1) in Hfull_bin by lia.
      rewrite Nat.mul_sub_distr_l in Hfull_bin. pose proof (times d Hz_next). pose proof (times d Hnext_head). lia. }
    apply (times (3 * d)) in Hhalf. replace (S (length bin)) with (d + 2) by lia. lia.
  - specialize (Hcloses _ Hmisfit). pose proof (@times d (2 * C) (3 * (head + sum bin)) ltac:(lia)).
    apply (times (3 * d)) in Hcredit. apply (times C) in Hsecond. lia.
Qed.

Lemma between_a_third_and_a_half items : (forall y, In y items -> C < 3 * y /\ 2 * y <= C) ->
  (2 * d + 1) * C * weigh (halves C) items <= weigh by_size items.
Proof.
  intros Hsizes. unfold by_size. rewrite weigh_affine. apply weigh_at_most.
  intros y [Hthird Hhalf]%Hsizes. unfold halves. cases; try lia. nia.
Qed.

(* Either the tails pass 1/3 while a head is above 1/2, which gives 3/2 again, or the weights by size hold. *)
Lemma larger_last_weights {items n z} : Run tails_first C (d + 2) 1 items n z -> C < 2 * (d + 2) * z ->
  C < 2 * hd 0 items /\ 2 * n <= weigh (halves C) items \/
  (4 * d + 2) * C * n <= (4 * d + 2) * C + weigh by_size items + 3 * d * d * credit (hd 0 items).
Proof.
  induction 1 as [| head others bin rest n z Hhead Hgreatest _ Hfill Hsecond Hrun IH]; intros Hlarge.
  { right. rewrite Nat.mul_0_r. apply Nat.le_0_l. }
  destruct (run_facts Hrun) as [Hz Hrest]. pose proof (fun y Hin => Hgreatest y (rest_in_items Hfill y Hin)) as Hbelow.
  cbn [weigh hd]. rewrite !(fill_keeps_weight Hfill).
  assert (Hwhole_bin : C < 2 * head -> halves C head = 2) by (unfold halves; cases; lia).
  destruct (IH Hlarge) as [[Hhalf Hweight] | Hweight]; clear IH.
  { left. pose proof (Hbelow _ (proj2 (head_is_greatest Hrest Hz))). lia. }
  destruct (le_lt_dec (3 * last rest 0) C) as [Hthird|Hthird].
  - right. pose proof (closed_bin Hhead Hgreatest Hfill Hsecond Hrest Hz Hlarge Hthird) as Hbin. cbn [weigh] in Hbin. lia.
  - assert (Habove : forall y, In y rest -> C < 3 * y) by (intros y [Hy _]%(tail_is_least Hrest); lia).
    pose proof (two_above_a_third Hrun Habove) as Hpairs. destruct (le_lt_dec (2 * head) C); [right | left; lia].
    pose proof (between_a_third_and_a_half rest ltac:(intros y Hin; specialize (Hbelow y Hin); split; [auto|lia])).
    apply (times ((2 * d + 1) * C)) in Hpairs. generalize (3 * d * d * credit head). lia.
Qed.

Lemma larger_last_item items n z bins : 0 < C -> Run tails_first C (d + 2) 1 items n z -> C < 2 * (d + 2) * z ->
  packing C (d + 2) items bins ->
  2 * n <= 3 * length bins \/ (4 * d + 2) * n <= 4 * d + 2 + (7 * d + 2) * length bins + 3 * d * d.
Proof.
  intros HC Hrun Hlarge Hpacking. destruct (larger_last_weights Hrun Hlarge) as [[_ Hweight] | Hweight].
  - left. pose proof (halves_of_packing Hpacking). lia.
  - right. assert (1 * weigh by_size items <= (7 * d + 2) * C * length bins).
    { apply (weight_of_packing _ _ _ Hpacking). intros bin [Hsum Hlength]. unfold by_size. rewrite weigh_affine. nia. }
    pose proof (@times (3 * d * d) (credit (hd 0 items)) C (Nat.le_min_r _ _)). apply (cancel C); lia.
Qed.
End BySize.

Theorem mm_tails_bound k : 3 <= k -> at_most mm_tails k (7 * k - 12) (4 * k - 6) k.
Proof.
  intros Hk. apply (at_most_by_runs tails_first); auto; try lia. intros C items n z bins HC Hrun Hpacking.
  assert (exists d, 1 <= d /\ k = d + 2) as (d & Hd & ->) by (exists (k - 2); lia).
  replace (4 * (d + 2) - 6) with (4 * d + 2) by lia. replace (7 * (d + 2) - 12) with (7 * d + 2) by lia.
  enough (2 * n <= 3 * length bins \/ (4 * d + 2) * n <= 4 * d + 2 + (7 * d + 2) * length bins + 3 * d * d) as Hbound.
  { clear - Hbound Hd. destruct Hbound; nia. }
  destruct (le_lt_dec (2 * (d + 2) * z) C).
  - left. apply (tiny_last_item C (d + 2) items n z); auto. lia.
  - eapply larger_last_item with (C := C); eauto.
Qed.
