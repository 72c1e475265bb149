(* We may assume that all sizes differ. A cut needs that, since it parts a band at some item.

   Multiply each size by a large M, and add the item's place from the end. Add M - 1 to the capacity, which is more than all
   those additions together. Then the same sets of items fit a bin as before. *)
Require Export Runs.

Section Finer.
Variables (M : nat) (rough extra : nat -> nat).
Hypothesis Hparts : forall y, y = M * rough y + extra y.

Lemma sum_of_finer items : sum items = M * sum (map rough items) + weigh extra items.
Proof. induction items as [|y items IH]; [simpl; lia|]. cbn [map weigh]. rewrite !sum_cons. pose proof (Hparts y). lia. Qed.

Lemma still_too_large room spare y : spare < M -> room < rough y -> M * room + spare < y.
Proof. intros Hspare Hlarge%(times M). pose proof (Hparts y). lia. Qed.

Lemma still_fits room spare y : rough y <= room -> extra y <= spare ->
  y <= M * room + spare /\ M * room + spare - y = M * (room - rough y) + (spare - extra y).
Proof. intros Hfits%(times M) Hspare. pose proof (Hparts y). rewrite Nat.mul_sub_distr_l. lia. Qed.

Lemma finer_fill {places room items bin rest} : Fill greedy places room items bin rest ->
  forall finer spare, map rough finer = items -> sorted finer -> weigh extra finer <= spare < M ->
  exists bin' rest', Fill greedy places (M * room + spare) finer bin' rest' /\ length bin' = length bin /\ map rough rest' = rest.
Proof.
  induction 1 as [places room items Hcloses | places room head others bin rest _ Hfits _ _ IH
                 | places room others tail head bin rest Hhead Hrefuses Hfits _ _ IH]; intros finer spare Hrough Hsorted Hspare.
  - exists [], finer. repeat split; auto. constructor. destruct Hcloses as [|Hmisfit]; [now left|right].
    intros y Hin. apply still_too_large, Hmisfit; [lia|]. subst. now apply in_map.
  - apply map_eq_cons in Hrough as (y & finer_others & -> & <- & Hothers). destruct Hsorted. cbn [weigh] in Hspare.
    destruct (still_fits room spare y) as [Hy Hroom]; [lia..|].
    destruct (IH finer_others (spare - extra y)) as (bin' & rest' & Hfill & Hlength & Hrest); auto; [lia|].
    exists (y :: bin'), rest'. repeat split; simpl; auto. constructor; auto; [now apply Nat.leb_le | now rewrite Hroom].
  - rewrite <- Hrough in Hhead. apply in_map_iff in Hhead as (large & <- & Hlarge). apply Nat.leb_gt in Hrefuses.
    apply map_eq_app in Hrough as (finer_others & [|y [|]] & -> & Hothers & [= <-]).
    apply sorted_app in Hsorted as (Hsorted & _ & Hleast). rewrite weigh_app in Hspare. cbn [weigh] in Hspare.
    destruct (still_fits room spare y) as [Hy Hroom]; [lia..|].
    destruct (IH finer_others (spare - extra y)) as (bin' & rest' & Hfill & Hlength & Hrest); auto; [lia|].
    exists (y :: bin'), rest'. repeat split; simpl; auto. apply Tail with large; auto with datatypes; [|now rewrite Hroom].
    apply Nat.leb_gt, still_too_large; lia.
Qed.

Lemma finer_run {C k least items n z} spare : Run greedy C k least items n z ->
  forall finer, map rough finer = items -> sorted finer -> weigh extra finer <= spare < M ->
  exists z', rough z' = z /\ Run greedy (M * C + spare) k least finer n z'.
Proof.
  induction 1 as [head others _ | head others bin rest n z Hhead _ _ Hfill Hleast _ IH];
    intros finer (y & finer_others & -> & <- & Hothers)%map_eq_cons Hsorted Hspare.
  { exists y. split; auto. now constructor. }
  destruct Hsorted as [Hgreatest Hsorted]. cbn [weigh] in Hspare. destruct (still_fits C spare y) as [Hy Hroom]; [lia..|].
  destruct (finer_fill Hfill finer_others (spare - extra y)) as (bin' & rest' & Hfill' & Hlength & Hrest); auto; [lia|].
  pose proof (fill_keeps_weight Hfill' extra). destruct (IH rest' Hrest (fill_keeps_order Hfill' Hsorted)) as (z' & Hz & Hrun); [lia|].
  exists z'. split; auto. apply Closed with bin' rest'; auto; [now rewrite Hroom | lia].
Qed.

Lemma finer_packing {C k finer bins} spare : packing C k (map rough finer) bins -> weigh extra finer <= spare ->
  exists bins', packing (M * C + spare) k finer bins' /\ length bins' = length bins.
Proof.
  intros [(in_order & Hrough & Hsame)%Permutation_map_inv Hvalid]. rewrite (weigh_permutation _ Hsame). intros Hspare.
  enough (exists bins', concat bins' = in_order /\ Forall (fits (M * C + spare) k) bins' /\ length bins' = length bins)
    as (bins' & <- & Hvalid' & Hlength) by now exists bins'.
  clear Hsame. symmetry in Hrough. revert in_order Hrough Hspare. induction Hvalid as [|bin bins [Hsum Hlength] _ IH]; simpl.
  - intros ? ->%map_eq_nil _. now exists [].
  - intros ? (bin' & others & -> & <- & Hothers)%map_eq_app. rewrite weigh_app. intros Hspare.
    destruct (IH others Hothers) as (bins' & <- & Hvalid' & <-); [lia|]. exists (bin' :: bins'). repeat constructor; auto.
    + rewrite sum_of_finer. apply (times M) in Hsum. lia.
    + now rewrite map_length in Hlength.
Qed.
End Finer.

Fixpoint numbered M items :=
  match items with [] => [] | y :: others => M * y + length others :: numbered M others end.

Lemma numbered_below M top items : (forall y, In y items -> y <= top) ->
  forall y, In y (numbered M items) -> y < M * top + length items.
Proof.
  induction items as [|head others IH]; [easy|]. intros Htop y [<-|Hin%IH]; auto with datatypes; cbn [length]; [|lia].
  pose proof (times M (Htop head (or_introl eq_refl))). lia.
Qed.

Lemma numbered_facts M items : sorted items -> length items < M ->
  sorted (numbered M items) /\ NoDup (numbered M items) /\ map (fun y => y / M) (numbered M items) = items /\
  weigh (fun y => y mod M) (numbered M items) <= length items * length items.
Proof.
  induction items as [|head others IH]; [now repeat constructor|]. cbn [length]. intros [Hgreatest Hsorted] HM.
  destruct IH as (Hsorted' & Hdistinct & Hrough & Hextra); auto; [lia|].
  pose proof (numbered_below M head others Hgreatest) as Hbelow. cbn [numbered map weigh sorted].
  rewrite <- (Nat.div_unique (M * head + _) M head (length others)), <- (Nat.mod_unique (M * head + _) M head (length others)) by lia.
  repeat split; auto; [intros y Hin%Hbelow; lia | constructor; auto; intros Hin%Hbelow; lia | congruence | lia].
Qed.

Theorem with_distinct_sizes {C k least items n z bins} parts : 0 < C -> Run greedy C k least items n z -> C < parts * z ->
  packing C k items bins -> exists C' items' z' bins', 0 < C' /\ NoDup items' /\ Run greedy C' k least items' n z' /\
    C' < parts * z' /\ packing C' k items' bins' /\ length items' = length items /\ length bins' = length bins.
Proof.
  intros HC Hrun Hlarge Hpacking. remember (length items * length items) as spare. remember (S spare) as M.
  destruct (numbered_facts M items (proj2 (run_facts Hrun))) as (Hsorted & Hdistinct & Hrough & Hextra); [nia|].
  assert (Hparts : forall y, y = M * (y / M) + y mod M) by (intros; apply Nat.div_mod; lia).
  destruct (finer_run M _ _ Hparts spare Hrun _ Hrough Hsorted) as (z' & Hz & Hrun'); [lia|].
  rewrite <- Hrough in Hpacking. destruct (finer_packing M _ _ Hparts spare Hpacking) as (bins' & Hpacking' & Hbins); [lia|].
  exists (M * C + spare), (numbered M items), z', bins'. do 3 (split; [auto; nia|]). split; [|split; [|split]]; auto.
  - rewrite (Hparts z'), Hz. apply (times M) in Hlarge. nia.
  - rewrite <- Hrough at 2. now rewrite map_length.
Qed.
