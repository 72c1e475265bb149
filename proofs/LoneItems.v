(* To prove an upper bound, we may assume that every closed bin has two items or more.

   Take the last closed bin with one item. That is above 1/2, and no later item fits beside it. The same holds for the first
   item of each bin before. So those bins cost any packing as much as they cost the algorithm, and can be left out. *)
Require Export Runs.

Section Packings.
Variables C k : nat.

Lemma packing_permutation a b bins : Permutation a b -> packing C k a bins -> packing C k b bins.
Proof. intros Hsame [Hitems Hvalid]. split; auto. now rewrite Hitems. Qed.

(* Finds the bin of an item. *)
Lemma bin_of x items bins : packing C k (x :: items) bins ->
  exists beside others, length bins = S (length others) /\ x + sum beside <= C /\ packing C k items (beside :: others).
Proof.
  intros [Hsame Hvalid]. assert (Hx : In x (concat bins)) by (rewrite Hsame; now left).
  apply in_concat in Hx as (bin & (before & after & ->)%in_split & (front & back & ->)%in_split).
  apply Forall_app in Hvalid as [Hbefore [[Hsum Hlength] Hafter]%Forall_cons_iff].
  rewrite list_sum_app, sum_cons in Hsum. rewrite app_length in Hlength. cbn [length] in Hlength.
  exists (front ++ back), (before ++ after). repeat split.
  - rewrite !app_length. simpl. lia.
  - rewrite list_sum_app. lia.
  - apply (Permutation_cons_inv (a := x)). rewrite <- Hsame. simpl. rewrite !concat_app. simpl.
    rewrite (Permutation_app_swap_app (concat before)), <- (Permutation_middle front back x). reflexivity.
  - constructor; [|now apply Forall_app]. split; [rewrite list_sum_app | rewrite app_length]; lia.
Qed.

Lemma without_items gone : forall items bins, packing C k (gone ++ items) bins ->
  exists fewer, packing C k items fewer /\ length fewer = length bins.
Proof.
  induction gone as [|x gone IH]; intros items bins Hpacking; [eauto|].
  apply bin_of in Hpacking as (beside & others & -> & _ & Hpacking). now apply IH in Hpacking.
Qed.

(* Each of these items has a bin to itself. *)
Lemma without_lone_items lone : forall items bins, (forall x y, In x lone -> In y (lone ++ items) -> C < x + y) ->
  packing C k (lone ++ items) bins -> exists fewer, packing C k items fewer /\ length bins = length lone + length fewer.
Proof.
  induction lone as [|x lone IH]; intros items bins Hclash Hpacking; [eauto|].
  apply bin_of in Hpacking as ([|y beside] & others & -> & Hsum & Hsame & Hvalid%Forall_inv_tail).
  - destruct (IH items others) as (fewer & Hfewer & ->); eauto; [|now split]. intros. apply Hclash; simpl; auto.
  - assert (C < x + y); [|rewrite sum_cons in Hsum; lia].
    apply Hclash; [now left|right]. change (In y (lone ++ items)). rewrite <- Hsame. now left.
Qed.
End Packings.

(* Either no closed bin has one item, or the run is some bins that start with at least [g], and then a run without any. *)
Lemma last_lone_bin {rule C k items n z} : 2 <= k -> Run rule C k 0 items n z ->
  Run rule C k 1 items n z \/
  exists g firsts gone later m, Permutation items (gone ++ firsts ++ later) /\ n = length firsts + m /\
    Run rule C k 1 later m z /\ In g items /\ C < 2 * g /\
    (forall x, In x firsts -> g <= x) /\ (forall y, In y later -> C < g + y).
Proof.
  intros Hk. induction 1 as [| head others bin rest n z Hhead Hgreatest Hsorted Hfill _ Hrun IH]; [left; now constructor|].
  destruct IH as [Hcrowded | (g & firsts & gone & later & m & Hsame & -> & Hlater & Hg & Hlarge & Hfirsts & Hclash)].
  - destruct bin as [|y bin]; [right | left; apply Closed with (y :: bin) rest; simpl; auto; lia].
    destruct (fill_closes Hfill) as [Hfull|Hmisfit]; [simpl in Hfull; lia|].
    assert (Hclash : forall y, In y rest -> C < head + y) by (intros y Hin%Hmisfit; simpl in Hin; lia).
    destruct (run_facts Hrun) as [Hz _]. pose proof (Hclash _ Hz). pose proof (Hgreatest _ (rest_in_items Hfill _ Hz)).
    exists head, [head], [], rest, n. repeat split; auto with datatypes; try lia.
    + constructor. exact (fill_keeps_items Hfill).
    + intros x [<-|[]]. lia.
  - right. apply (rest_in_items Hfill) in Hg. exists g, (head :: firsts), (bin ++ gone), later, m.
    repeat split; auto with datatypes.
    + rewrite (fill_keeps_items Hfill), Hsame, (app_assoc bin). apply Permutation_middle.
    + intros x [<-|Hin]; auto.
Qed.

(* A bound on the runs without lone items is one on the algorithm. *)
Theorem bound_by_runs rule C k p q c items bins : is_safe rule -> 2 <= k -> q <= p ->
  (forall later n z fewer, length later <= length items -> Run rule C k 1 later n z -> packing C k later fewer ->
    q * S n <= p * length fewer + q * c) ->
  instance C items -> packing C k items bins ->
  q * length (pack rule C k (length items) items) <= p * length bins + q * c.
Proof.
  intros Hsafe Hk Hratio Hbound Hinstance Hpacking.
  destruct (pack_is_Run rule C k Hsafe ltac:(lia) _ items (le_n _) Hinstance) as [_ [[_ ->]|(n & z & Hrun & ->)]];
    [simpl; lia|].
  apply last_lone_bin in Hrun as [Hrun | (g & firsts & gone & later & m & Hsame & -> & Hrun & _ & Hlarge & Hfirsts & Hclash)];
    eauto.
  apply (packing_permutation _ _ _ _ _ Hsame), without_items in Hpacking as (kept & Hpacking & <-).
  apply without_lone_items in Hpacking as (fewer & Hpacking & ->).
  - apply Permutation_length in Hsame. rewrite !app_length in Hsame.
    specialize (Hbound later m z fewer ltac:(lia) Hrun Hpacking). pose proof (times (length firsts) Hratio). lia.
  - intros x y Hx%Hfirsts [Hy%Hfirsts | Hy%Hclash]%in_app_or; lia.
Qed.

Corollary at_most_by_runs rule k p q c : is_safe rule -> 2 <= k -> q <= p ->
  (forall C items n z bins, 0 < C -> Run rule C k 1 items n z -> packing C k items bins -> q * S n <= p * length bins + q * c) ->
  at_most (fun C k items => pack rule C k (length items) items) k p q c.
Proof.
  intros Hsafe Hk Hratio Hbound C items bins Hinstance Hpacking. pose proof Hinstance as [HC _].
  apply bound_by_runs; eauto.
Qed.

Corollary at_most_without_k_by_runs p q c : q <= p ->
  (forall C k items n z bins, 0 < C -> length items < k -> Run greedy C k 1 items n z -> packing C k items bins ->
    q * S n <= p * length bins + q * c) ->
  at_most_without_k mm p q c.
Proof.
  intros Hratio Hbound C k [|y items] bins Hk Hinstance Hpacking; [simpl; lia|]. pose proof Hinstance as [HC _].
  apply bound_by_runs; auto. { simpl in Hk. lia. }
  intros later n z fewer Hshorter. apply Hbound; lia.
Qed.
