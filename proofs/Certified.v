(* The bounds that rest on certificates. Those cover large heads, and the lemmas on small misfits cover the rest. *)
Require Export Certificates LargeK WithoutK.
Local Coercion N.to_nat : N >-> nat.

Lemma by_certificate {k D grid p q root} : check (Some k) D grid (2 * k - 2) p q root = true ->
  2 <= k -> 3 * q <= 2 * p -> covers_fractions k p q -> exists c, at_most mm k p q c.
Proof.
  intros Hcheck Hk Hratio Hfractions. exists (S (length grid) + (k * k + k + 2)).
  apply (at_most_by_runs greedy); auto; [lia|]. intros C items n z bins HC Hrun Hpacking.
  destruct (le_lt_dec ((2 * k - 2) * z) C) as [Hsmall|Hlarge].
  - apply all_full_or_early in Hrun as [Hfull | (x & g & Hx & Hx_z & Hshort & Hearly)]; [| |lia].
    + pose proof (all_full C k items n bins ltac:(lia) Hfull Hpacking). nia.
    + enough (q * S n <= p * length bins + q * (k * k + k + 2)) by lia.
      apply (small_misfit C k x g (2 * k - 2)) with items; auto; try lia; nia.
  - pose proof (check_is_sound (k := k) Hcheck HC ltac:(lia) (or_introl eq_refl) Hrun Hlarge Hpacking). lia.
Qed.

Theorem mm_3_2_at_6 : exists c, at_most mm 6 3 2 c.
Proof. apply (by_certificate checked_6); auto using fractions_at_6; lia. Qed.

(* A certificate has its ratio in lowest terms. *)
Lemma by_equal_ratio {k D grid p q root} : check (Some k) D grid (2 * k - 2) p q root = true -> 7 <= k <= 42 ->
  0 < q -> p * (42 * k) = (83 * k - 126) * q -> exists c, at_most mm k (83 * k - 126) (42 * k) c.
Proof.
  intros Hcheck Hk Hq Hequal. pose proof (fractions_from_7_to_42 k Hk) as Hfractions.
  assert (Hratio : 3 * q <= 2 * p) by (apply (cancel (42 * k)); nia). set (a := 83 * k - 126) in *. clearbody a.
  destruct (by_certificate Hcheck) as [c Hbound]; try lia.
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
Theorem mm_1_356 : exists c, at_most_without_k mm 339 250 c.
Proof.
  exists (S (length grid_inf)). apply at_most_without_k_by_runs; [lia|]. intros C k items n z bins HC Hk Hrun Hpacking.
  destruct (le_lt_dec (4 * z) C) as [Hsmall|Hlarge].
  - pose proof (small_last_item 4 HC Hrun Hk Hsmall Hpacking). lia.
  - exact (check_is_sound (k := k) checked_inf HC ltac:(lia) (or_intror (conj eq_refl Hk)) Hrun Hlarge Hpacking).
Qed.
