(* The weights for a last misfit [x] of at most 1/N, where k <= N <= 2k - 2.

   | an item             | is one that                                          | weighs           |
   | tiny                | is below x                                           | 1/N              |
   | small               | fits a bin k times                                   | 1/k              |
   | roomy, of class i   | leaves room for a tail in each other place           | 1/(i + 1)        |
   | tight, of class i   | leaves room for only J tails                         | (1 - J/N)/i      |

   A valid bin then weighs at most 1 + (k - 1)/N, or at most 1 + the sum of (1/n - 1/k) over some unit fractions 1/n whose sum
   is below 1. To stay with whole numbers, a bin weighs M * N, where M is a multiple of 1 to k, and [part i] is M/i. *)
Require Export EarlyBins.

Definition has_parts k M (part : nat -> nat) := forall i, 1 <= i <= k -> M = i * part i.

Lemma common_multiple k : exists M part, 0 < M /\ has_parts k M part.
Proof.
  induction k as [|k (M & part & HM & Hparts)]. { exists 1, id. split; [|intro]; lia. }
  exists (S k * M), (fun i => if i <=? k then S k * part i else M). split; [lia|].
  intros i Hi. cases; [rewrite (Hparts i); lia | f_equal; lia].
Qed.

Section SmallMisfit.
Variables (C k x N M : nat) (part : nat -> nat).
Hypotheses (Hk : 2 <= k) (Hx : 0 < x) (Hparts : has_parts k M part).
Hypotheses (HN_from : k <= N) (HN_to : N + 2 <= 2 * k) (Hsmall : N * x <= C).
Notation class := (class C k).
Notation spare := (spare C k x).

Definition weight y :=
  if y <? x then M
  else if k <=? class y then part k * N
  else if k - class y <=? spare y then part (S (class y)) * N
  else part (class y) * (N - spare y).

Lemma part_at_most i a b : 1 <= i <= k -> a <= i * b -> part i * a <= M * b.
Proof. intros Hi Hle%(times (part i)). rewrite (Hparts i Hi). lia. Qed.

Lemma part_at_least i a b : 1 <= i <= k -> i * b <= a -> M * b <= part i * a.
Proof. intros Hi Hle%(times (part i)). rewrite (Hparts i Hi). lia. Qed.

Lemma spare_bounds y : spare y * x <= C - class y * y < S (spare y) * x.
Proof. now apply quotient_bounds. Qed.

(** * The algorithm's bins weigh enough *)

Lemma late_item y : x <= y <= C -> M * N <= k * weight y.
Proof.
  intros Hy. destruct (class_facts C k x Hk Hx y ltac:(lia)) as [Hclass _]. unfold weight.
  cases; try lia; rewrite (Nat.mul_comm k), <- Nat.mul_assoc; apply part_at_least; nia.
Qed.

Lemma any_item y : y <= C -> M <= weight y.
Proof. intros Hy. destruct (le_lt_dec x y); [pose proof (late_item y ltac:(lia)); nia | unfold weight; cases; lia]. Qed.

Lemma early_head g y : x <= g -> C < (k - 1) * g + x -> g <= y <= C -> M * N <= class y * weight y + sure_tails C k x y * M.
Proof.
  intros Hx_g Hshort Hy. destruct (class_facts C k x Hk Hx y ltac:(lia)) as (Hclass & Hfit & _).
  assert (class y < k) by nia. unfold weight, sure_tails. cases; try lia.
  - (* A roomy head of class k - 1 would not have left a bin short. For the others, (i + 1)(k - i) >= N. *)
    rewrite Nat.min_l by lia. assert (class y + 2 <= k).
    { destruct (Nat.eq_dec (class y) (k - 1)) as [Heq|]; [|lia]. pose proof (spare_bounds y). rewrite Heq in *. nia. }
    assert (exists a b, class y = S a /\ k = a + b + 3) as (a & b & Ha & Hb) by (exists (class y - 1), (k - class y - 2); lia).
    assert (Hplaces : S (class y) * N <= class y * N + (k - class y) * S (class y)).
    { replace (k - class y) with (b + 2) by lia. rewrite Ha. lia. }
    rewrite (Hparts (S (class y))) by lia. pose proof (times (part (S (class y))) Hplaces). lia.
  - rewrite Nat.min_r, Nat.mul_assoc, <- Hparts by lia. nia.
Qed.

(** * A valid bin with a tight item above 1/2 *)

Definition is_tight_and_large y := x <= y /\ class y = 1 /\ spare y < k - 1.

(* An item weighs at most 1/N for itself, and 1/N for each tail whose room it takes. *)
Lemma weight_by_room y : y <= C -> weight y <= M * S (y / x).
Proof.
  intros Hy. pose proof (quotient_bounds y x Hx). unfold weight.
  cases; try lia; destruct (class_facts C k x Hk Hx y ltac:(lia)) as (Hclass & Hfit & Hone_more); apply part_at_most; try lia.
  - assert (1 <= y / x) by nia. nia.
  - apply (cancel x); auto. specialize (Hone_more ltac:(lia)). nia.
  - pose proof (spare_bounds y). enough (N < S (spare y) + class y * S (y / x)) by lia.
    apply (Nat.mul_lt_mono_pos_r x); auto. pose proof (@times (class y) y (S (y / x) * x) ltac:(lia)). lia.
Qed.

Lemma weights_by_room others : sum others <= C ->
  exists tails, weigh weight others <= M * (length others + tails) /\ tails * x <= sum others.
Proof.
  induction others as [|y others IH]; [exists 0; simpl; lia|]. rewrite sum_cons. intros Hsum.
  destruct IH as (tails & IH); [lia|]. exists (tails + y / x).
  pose proof (quotient_bounds y x Hx). pose proof (weight_by_room y ltac:(lia)). cbn [weigh length]. lia.
Qed.

Lemma bin_with_large y others : is_tight_and_large y -> fits C k (y :: others) -> weigh weight (y :: others) <= M * (N + k - 1).
Proof.
  intros (Hy & Hclass & Htight) [Hsum Hlength]. rewrite sum_cons in Hsum. cbn [weigh length] in *.
  destruct (weights_by_room others ltac:(lia)) as (tails & Hweight & Hroom).
  assert (tails <= spare y) by (apply Nat.div_le_lower_bound; rewrite ?Hclass; lia).
  unfold weight at 1. cases; try lia. rewrite Hclass. replace (part 1) with M by (rewrite (Hparts 1); lia).
  pose proof (@times M (N - spare y + (length others + tails)) (N + k - 1) ltac:(lia)). lia.
Qed.

(** * Any other valid bin *)

(* A roomy item of class i stands for the fraction 1/(i + 1), and a tight one for 1/i. [ns] has their denominators. The first
   bound serves where the fractions sum to less than 1, and the second where they do not. *)
Lemma fractions_of bin : (forall y, In y bin -> y <= C /\ ~ is_tight_and_large y) -> exists ns,
  Forall (fun n => 2 <= n <= k) ns /\
  weigh weight bin + N * part k * length ns <= N * weigh part ns + N * part k * length bin /\
  weigh weight bin * x + weigh part ns * (C + x) <= weigh part ns * (N * x) + M * sum bin + M * x * length bin.
Proof.
  induction bin as [|y bin IH]; intros Hitems. { exists []. simpl. split; auto; lia. }
  destruct IH as (ns & Hrange & Hfirst & Hsecond); auto with datatypes.
  destruct (Hitems y (or_introl eq_refl)) as [Hy Hnot_large]. unfold is_tight_and_large in Hnot_large.
  rewrite sum_cons. cbn [weigh length]. remember (weight y) as own eqn:Hown. revert Hown. unfold weight at 1. cases; intros ->.
  - (* tiny *)
    exists ns. pose proof (part_at_least k N 1 ltac:(lia) ltac:(lia)). pose proof (Nat.le_0_l (M * y)). split; auto; lia.
  - (* small *)
    exists ns. pose proof (part_at_most k (N * x) (y + x) ltac:(lia) ltac:(nia)). split; auto. lia.
  - (* roomy *)
    destruct (class_facts C k x Hk Hx y ltac:(lia)) as (Hclass & Hfit & Hone_more).
    exists (S (class y) :: ns). split; [constructor; auto; lia|]. cbn [weigh length].
    pose proof (part_at_most (S (class y)) (C + x) (y + x) ltac:(lia) ltac:(lia)). lia.
  - (* tight *)
    destruct (class_facts C k x Hk Hx y ltac:(lia)) as (Hclass & Hfit & _). pose proof (spare_bounds y).
    exists (class y :: ns). split; [constructor; auto; lia|]. cbn [weigh length]. assert (2 * x <= class y * x) by nia.
    assert (exists e, N = spare y + e) as [e He] by (exists (N - spare y); lia). replace (N - spare y) with e by lia.
    assert (exists t, C + x = spare y * x + t) as [t Ht] by (exists (C + x - spare y * x); lia).
    pose proof (part_at_most (class y) t (y + x) ltac:(lia) ltac:(lia)).
    assert (part (class y) * e * x + part (class y) * (C + x) = part (class y) * (N * x) + part (class y) * t)
      by (rewrite Ht, He; lia).
    pose proof (@times (part (class y)) e N ltac:(lia)). lia.
Qed.

Theorem valid_bin bin : fits C k bin -> weigh weight bin <= M * (N + k - 1) \/
  exists ns, Forall (fun n => 2 <= n <= k) ns /\ weigh part ns < M /\
    weigh weight bin + N * part k * length ns <= N * (weigh part ns + M).
Proof.
  intros [Hsum Hlength]. destruct (Exists_dec is_tight_and_large bin) as [(y & Hin & Hlarge)%Exists_exists | Hnone].
  { intros y. unfold is_tight_and_large. destruct (le_dec x y), (Nat.eq_dec (class y) 1), (lt_dec (spare y) (k - 1)); tauto. }
  - left. apply in_split in Hin as (front & back & ->). pose proof (Permutation_middle front back y) as Hsame.
    rewrite <- (weigh_permutation _ Hsame). apply bin_with_large; auto.
    split; [now rewrite (Permutation_list_sum Hsame) | now rewrite (Permutation_length Hsame)].
  - destruct (fractions_of bin) as (ns & Hrange & Hfirst & Hsecond).
    { intros y Hin. split; [apply member_below_sum in Hin; lia|]. intros Hlarge. apply Hnone, Exists_exists. eauto. }
    destruct (le_lt_dec M (weigh part ns)) as [Hwhole|Hbelow].
    + left. apply (cancel x); auto. apply (times M) in Hsum. apply (times (M * x)) in Hlength.
      assert (exists e, C = N * x + e) as [e He] by (exists (C - N * x); lia). rewrite He in Hsecond, Hsum.
      apply (times (e + x)) in Hwhole. assert (exists q, k = 1 + q) as [q Hq] by (exists (k - 1); lia).
      replace (N + k - 1) with (N + q) by lia. rewrite Hq in Hlength. lia.
    + right. exists ns. repeat split; auto. apply (times (N * part k)) in Hlength. rewrite (Hparts k) by lia. lia.
Qed.
End SmallMisfit.

(* p/q is at least 1 + the sum of (1/n - 1/k), for any unit fractions 1/n whose sum is below 1. *)
Definition covers_fractions k p q := forall M part ns, has_parts k M part -> Forall (fun n => 2 <= n <= k) ns ->
  weigh part ns < M -> q * (weigh part ns + M) <= p * M + q * part k * length ns.

Theorem small_misfit C k x g N p q items n bins : 2 <= k -> 0 < x <= g -> C < (k - 1) * g + x ->
  k <= N -> N + 2 <= 2 * k -> N * x <= C -> q * (N + k - 1) <= p * N -> covers_fractions k p q ->
  Early C k x g items n -> packing C k items bins -> q * S n <= p * length bins + q * (k * k + k + 2).
Proof.
  intros Hk [Hx Hx_g] Hshort HN_from HN_to Hsmall Hratio Hfractions. destruct (common_multiple k) as (M & part & HM & Hparts).
  apply (bound_by_weights C k x Hk Hx g (M * N) M (weight C k x N M part)); auto; try nia.
  - intros. eapply any_item; eauto.
  - intros. eapply late_item; eauto.
  - intros. eapply early_head; eauto.
  - intros bin Hfits. apply (valid_bin C k x N M part) in Hfits as [Hweight | (ns & Hrange & Hbelow & Hweight)]; auto;
      apply (times q) in Hweight.
    + pose proof (times M Hratio). lia.
    + pose proof (times N (Hfractions M part ns Hparts Hrange Hbelow)). lia.
Qed.

Lemma all_full C k items n bins : 1 <= k -> k * n <= length items -> packing C k items bins -> n <= length bins.
Proof.
  intros Hk Hfull Hpacking. pose proof (weight_of_packing (fun y => 0 * y + 1) 1 k Hpacking) as Hcount.
  rewrite weigh_affine in Hcount. apply (cancel k); auto. enough (1 * (0 * sum items + 1 * length items) <= k * length bins) by lia.
  apply Hcount. intros bin [_ Hlength]. rewrite weigh_affine. lia.
Qed.
