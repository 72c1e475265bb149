(* The bounds that rest on certificates. Those cover large heads, and the lemmas on small misfits cover the rest. *)
Require Export Certificates LargeK Soundness WithoutK.

Lemma by_certificate {k D grid parts} {p q : N} {tree} : check (Some k) D grid parts p q tree = true ->
  2 <= k -> q <= p -> 2 * k - 2 <= parts -> covers_tails k (2 * k - 2) (4 * k - 4 <= parts) p q -> covers_fractions k p q ->
  exists c, at_most mm k p q c.
Proof.
  intros Hcheck Hk Hratio Hparts Htails Hfractions. exists (S (length grid) + most_cuts tree + (k * k + k + 2)).
  apply (at_most_by_runs greedy); auto. intros C items n z bins HC Hrun Hpacking.
  destruct (le_lt_dec (parts * z) C) as [Hsmall|Hlarge].
  - apply all_full_or_early in Hrun as [Hfull | (x & g & Hx & Hx_z & Hshort & Hearly)]; [| |lia].
    + pose proof (times p (all_full C k items n bins ltac:(lia) Hfull Hpacking)). pose proof (times n Hratio). lia.
    + enough (q * S n <= p * length bins + q * (k * k + k + 2)) by lia. apply (times parts) in Hx_z.
      apply (small_misfit C k x g (2 * k - 2)) with items; auto; try lia; [apply (times x) in Hparts; lia|].
      destruct Htails as [|[Hvery_small]]; [now left | right; split; auto].
      pose proof (@times x (2 * (2 * k - 2)) parts ltac:(lia)). lia.
  - pose proof (check_is_sound (k := k) Hcheck HC ltac:(lia) (or_introl eq_refl) Hrun Hlarge Hpacking). lia.
Qed.

Theorem mm_17_12_at_4 : exists c, at_most mm 4 17 12 c.
Proof. apply (by_certificate checked_4); try apply fractions_at_4_and_5; unfold covers_tails; lia. Qed.

Theorem mm_35_24_at_5 : exists c, at_most mm 5 35 24 c.
Proof. apply (by_certificate checked_5); try apply fractions_at_4_and_5; unfold covers_tails; lia. Qed.

Theorem mm_3_2_at_6 : exists c, at_most mm 6 3 2 c.
Proof. apply (by_certificate checked_6); auto using fractions_at_6; unfold covers_tails; lia. Qed.

(* A certificate has its ratio in lowest terms. *)
Lemma by_equal_ratio {k D grid} {p q : N} {tree} : check (Some k) D grid (2 * k - 2) p q tree = true -> 7 <= k <= 42 ->
  0 < q -> p * (42 * k) = (83 * k - 126) * q -> exists c, at_most mm k (83 * k - 126) (42 * k) c.
Proof.
  intros Hcheck Hk Hq Hequal. pose proof (fractions_from_7_to_42 k Hk) as Hfractions.
  assert (Hratio : 3 * q <= 2 * p) by (apply (cancel (42 * k)); nia). set (a := 83 * k - 126) in *. clearbody a.
  destruct (by_certificate Hcheck) as [c Hbound]; try lia.
  - left. replace (2 * k - 2 + k - 1) with (3 * (k - 1)) by lia. apply (times (k - 1)) in Hratio. clear - Hratio. nia.
  - intros M part ns Hparts Hrange Hbelow. pose proof (times q (Hfractions M part ns Hparts Hrange Hbelow)).
    apply (f_equal (mult M)) in Hequal. apply (cancel (42 * k)); lia.
  - exists c. intros C items bins Hinstance Hpacking. pose proof (times (42 * k) (Hbound C items bins Hinstance Hpacking)).
    apply (f_equal (mult (length bins))) in Hequal. apply (cancel q); lia.
Qed.

Theorem mm_upper_from_7_to_42 k : 7 <= k <= 42 -> exists c, at_most mm k (83 * k - 126) (42 * k) c.
Proof.
  intros Hk. assert (k = 7 \/ k = 8 \/ k = 9 \/ k = 10 \/ k = 11 \/ k = 12 \/ k = 13 \/ 14 <= k)
    as [->|[->|[->|[->|[->|[->|[->|Hlarge]]]]]]] by lia.
  - apply (by_equal_ratio checked_7); lia.
  - apply (by_equal_ratio checked_8); lia.
  - apply (by_equal_ratio checked_9); lia.
  - apply (by_equal_ratio checked_10); lia.
  - apply (by_equal_ratio checked_11); lia.
  - apply (by_equal_ratio checked_12); lia.
  - apply (by_equal_ratio checked_13); lia.
  - eexists. apply mm_by_fractions; auto using fractions_from_7_to_42; lia.
Qed.

(* If the last bin starts with at most 1/4, every closed bin is 3/4 full. *)
Theorem mm_1_3515 : exists c, at_most_without_k mm 2703 2000 c.
Proof.
  exists (S (length grid_inf) + most_cuts tree_inf). apply at_most_without_k_by_runs; [lia|]. intros C k items n z bins HC Hk Hrun Hpacking.
  destruct (le_lt_dec (4 * z) C) as [Hsmall|Hlarge].
  - pose proof (small_last_item 4 HC Hrun Hk Hsmall Hpacking). lia.
  - exact (check_is_sound (k := k) checked_inf HC ltac:(lia) (or_intror (conj eq_refl Hk)) Hrun Hlarge Hpacking).
Qed.
