(* Max-Min without a limit on the items. It all depends on the item [z] that starts the last bin. *)
Require Export LoneItems.

(* No closed bin had room for [z]. So if that is at most 1/N, each is more than (N - 1)/N full. *)
Lemma well_filled N {C k least items n z} : Run greedy C k least items n z -> length items < k -> N * z <= C ->
  N * C * n <= N * sum items + C * n.
Proof.
  induction 1 as [| head others bin rest n z Hhead _ _ Hfill _ Hrun IH]; intros Hk Hsmall; [lia|].
  pose proof (fill_keeps_length Hfill). cbn [length] in Hk. specialize (IH ltac:(lia) Hsmall).
  destruct (fill_closes Hfill) as [Hfull|Hmisfit]; [lia|]. specialize (Hmisfit z (proj1 (run_facts Hrun))).
  rewrite sum_cons, (Permutation_list_sum (fill_keeps_items Hfill)), list_sum_app.
  pose proof (@times N C (head + sum bin + z) ltac:(lia)). lia.
Qed.

Lemma total_size {C k items bins} : packing C k items bins -> sum items <= C * length bins.
Proof.
  intros Hpacking. pose proof (weight_of_packing (fun y => 1 * y + 0) 1 C Hpacking) as Hweight.
  rewrite weigh_affine in Hweight. enough (1 * (1 * sum items + 0 * length items) <= C * length bins) by lia.
  apply Hweight. intros bin [Hsum _]. rewrite weigh_affine. lia.
Qed.

Lemma small_last_item N {C k least items n z bins} : 0 < C -> Run greedy C k least items n z -> length items < k ->
  N * z <= C -> packing C k items bins -> N * n <= N * length bins + n.
Proof.
  intros HC Hrun Hk Hsmall Hpacking. pose proof (well_filled N Hrun Hk Hsmall).
  pose proof (times N (total_size Hpacking)). apply (cancel C); lia.
Qed.

(* If [z] is above 1/3, each closed bin starts with an item above 1/2, or with two above 1/3. *)
Lemma large_last_item {C k items n z} : Run greedy C k 1 items n z -> C < 3 * z -> 2 * n <= weigh (halves C) items.
Proof.
  induction 1 as [| head others bin rest n z Hhead Hgreatest _ Hfill Hsecond Hrun IH]; intros Hlarge; [lia|].
  specialize (IH Hlarge). destruct (run_facts Hrun) as [Hz _]. pose proof (Hgreatest _ (rest_in_items Hfill _ Hz)).
  cbn [weigh]. rewrite (fill_keeps_weight Hfill). unfold halves at 1. cases; try lia.
  destruct (heads_then_tails head Hfill Hgreatest z Hz) as ([|second heads] & tails & -> & Hstop & Hheads & _).
  - apply fill_fits in Hfill. simpl in *. lia.
  - specialize (Hheads second z (or_introl eq_refl) Hz). cbn [app weigh]. unfold halves at 1. cases; lia.
Qed.

Theorem mm_3_2 : at_most_without_k mm 3 2 1.
Proof.
  apply at_most_without_k_by_runs; [lia|]. intros C k items n z bins HC Hk Hrun Hpacking.
  destruct (le_lt_dec (3 * z) C) as [Hsmall|Hlarge].
  - pose proof (small_last_item 3 HC Hrun Hk Hsmall Hpacking). lia.
  - pose proof (large_last_item Hrun Hlarge). pose proof (halves_of_packing Hpacking). lia.
Qed.
