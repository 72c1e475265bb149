(* For any k, Max-Min's ratio is at most the greater of 7/4 and the best sum of unit fractions. From k = 14 on that is the sum. *)
Require Export SmallMisfit.

(** * A last misfit above 2/3k *)

(* An item below it weighs nothing, and any other 1/class. So one up to 1/2 weighs at most 3/2 of its size. *)
Definition by_class C k x (part : nat -> nat) y := if y <? x then 0 else part (class C k y).

Section LargeMisfit.
Variables (C k x M : nat) (part : nat -> nat).
Hypotheses (Hk : 2 <= k) (Hx : 0 < x) (HC : 0 < C) (Hlarge : 2 * C <= 3 * k * x) (Hparts : has_parts k M part).
Notation weight := (by_class C k x part).

Lemma one_item y : y <= C -> weight y * (4 * C) <= M * (6 * y + C * Nat.b2n (C <? 2 * y)).
Proof.
  intros Hy. unfold by_class. destruct (Nat.ltb_spec y x); [lia|].
  destruct (class_facts C k x Hk Hx y ltac:(lia)) as (Hclass & Hfit & Hone_more).
  rewrite (Hparts _ Hclass), (Nat.mul_comm (class C k y)), <- Nat.mul_assoc. apply times. cases; [nia|].
  destruct (Nat.eq_dec (class C k y) k) as [->|]; [nia|]. specialize (Hone_more ltac:(lia)).
  assert (2 <= class C k y) by nia. nia.
Qed.

Lemma some_items bin : sum bin <= C ->
  exists large, 4 * C * weigh weight bin <= M * (6 * sum bin + C * large) /\ S C * large <= 2 * sum bin.
Proof.
  induction bin as [|y bin IH]; [exists 0; simpl; lia|]. rewrite sum_cons. intros Hsum. destruct IH as (large & IH); [lia|].
  exists (large + Nat.b2n (C <? 2 * y)). generalize (one_item y ltac:(lia)). cbn [weigh]. cases; lia.
Qed.

Lemma valid_bin_7_4 bin : fits C k bin -> 4 * weigh weight bin <= 7 * M.
Proof.
  intros [Hsum _]. destruct (some_items bin Hsum) as (large & Hweight & Hroom). assert (large <= 1) by nia.
  pose proof (@times M (6 * sum bin + C * large) (7 * C) ltac:(nia)). apply (cancel C); lia.
Qed.
End LargeMisfit.

Theorem mm_by_fractions k p q : 3 <= k -> 7 * q <= 4 * p -> covers_fractions k p q -> at_most mm k p q (k * k + k + 2).
Proof.
  intros Hk Hratio Hfractions. assert (Hk2 : 2 <= k) by lia. apply (at_most_by_runs greedy); auto; [lia|].
  intros C items n z bins HC Hrun Hpacking.
  apply all_full_or_early in Hrun as [Hfull | (x & g & [Hx Hx_g] & _ & Hshort & Hearly)]; [| |lia].
  { pose proof (all_full C k items n bins ltac:(lia) Hfull Hpacking). nia. }
  assert (exists N, 2 * N <= 3 * k <= 2 * N + 1) as [N HN] by (exists (3 * k / 2); pose proof (quotient_bounds (3 * k) 2); lia).
  destruct (le_lt_dec (N * x) C) as [Hsmall|Hlarge].
  - apply (small_misfit C k x g N) with items; auto; try lia. left. nia.
  - destruct (common_multiple k) as (M & part & HM & Hparts).
    apply (bound_by_weights C k x Hk2 Hx g M 0 (by_class C k x part)) with items; auto; try lia.
    1, 2: intros y Hy; destruct (class_facts C k x Hk2 Hx y ltac:(lia)) as [Hclass _];
      unfold by_class; cases; try lia; rewrite (Hparts _ Hclass); nia.
    intros bin Hfits. apply (valid_bin_7_4 C k x M part) in Hfits; auto; nia.
Qed.

(** * The best sums of unit fractions *)

Lemma fractions_below_2 k : covers_fractions k 2 1.
Proof. intros M part ns _ _ Hbelow. lia. Qed.

(* One, two and three of them sum to at most 1/2, 5/6 and 41/42. *)
Lemma few_fractions {k M part ns} : has_parts k M part -> Forall (fun n => 2 <= n <= k) ns -> weigh part ns < M ->
  length ns <= 3 /\ 42 * weigh part ns <= nth (length ns) [0; 21; 35; 41] 0 * M \/ 4 <= length ns.
Proof.
  intros Hparts Hrange Hbelow.
  assert (Hone : forall n, 2 <= n <= k ->
    M = 2 * part n \/ M = 3 * part n \/ M = 4 * part n \/ M = 5 * part n \/ M = 6 * part n \/ 7 * part n <= M).
  { intros n Hn. rewrite (Hparts n) by lia. do 7 (destruct n; [lia|]). lia. }
  destruct Hrange as [|a ? ?%Hone [|b ? ?%Hone [|c ? ?%Hone [|]]]]; cbn [weigh length nth] in *; lia.
Qed.

Lemma fractions_from_7_to_42 k : 7 <= k <= 42 -> covers_fractions k (83 * k - 126) (42 * k).
Proof.
  intros Hk M part ns Hparts Hrange Hbelow. assert (exists d, k = d + 7) as [d Hd] by (exists (k - 7); lia).
  replace (42 * k * part k) with (42 * M) by (rewrite (Hparts k); lia). replace (83 * k - 126) with (83 * d + 455) by lia.
  destruct (few_fractions Hparts Hrange Hbelow) as [[Hfew Hsum%(times k)] | Hmany].
  - rewrite Hd in *. destruct (length ns) as [|[|[|[|]]]]; cbn [nth] in Hsum; lia.
  - assert (k * weigh part ns <= k * M) by nia. pose proof (times M Hmany). assert (d * M <= 35 * M) by nia.
    rewrite Hd in *. lia.
Qed.

Lemma fractions_at_6 : covers_fractions 6 3 2.
Proof.
  intros M part ns Hparts Hrange Hbelow. replace (2 * part 6 * length ns) with (2 * (part 6 * length ns)) by lia.
  pose proof (Hparts 6 ltac:(lia)). destruct (few_fractions Hparts Hrange Hbelow) as [[Hfew Hsum] | Hmany%(times (part 6))]; [|lia].
  destruct (length ns) as [|[|[|[|]]]]; cbn [nth] in Hsum; lia.
Qed.

Lemma fractions_at_4_and_5 k p q : k = 4 /\ p = 17 /\ q = 12 \/ k = 5 /\ p = 35 /\ q = 24 -> covers_fractions k p q.
Proof.
  intros Hcase M part ns Hparts Hrange Hbelow. rewrite <- Nat.mul_assoc. pose proof (Hparts k ltac:(lia)).
  destruct (few_fractions Hparts Hrange Hbelow) as [[Hfew Hsum] | Hmany%(times (part k))], Hcase as [(-> & -> & ->)|(-> & -> & ->)]; try lia.
  all: destruct (length ns) as [|[|[|[|]]]]; cbn [nth] in Hsum; lia.
Qed.
