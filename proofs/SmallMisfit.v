(* The weights for a last misfit [x] of at most 1/N, where k <= N <= 2k - 2.

   | an item             | is one that                                          | weighs           |
   | tiny                | is below x                                           | 1/N              |
   | small               | fits a bin k times                                   | 1/k              |
   | roomy, of class i   | leaves room for a tail in each other place           | 1/(i + 1)        |
   | tight, of class i   | is sure of only J tails                              | (1 - J/N)/i      |

   A valid bin then weighs at most 1 + (k - 1)/N, or at most 1 + the sum of (1/n - 1/k) over some unit fractions 1/n whose sum
   is below 1. If x is at most 1/2N, the first bound is less by [saving], which may be 2/N - 1/k.

   To stay with whole numbers, a bin weighs M * N, where M is a multiple of 1 to k, and [part i] is M/i. *)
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
Notation sure_tails := (sure_tails C k x).

Definition weight y :=
  if y <? x then M
  else if k <=? class y then part k * N
  else if k - class y <=? spare y then part (S (class y)) * N
  else part (class y) * (N - sure_tails y).

Lemma part_at_most i a b : 1 <= i <= k -> a <= i * b -> part i * a <= M * b.
Proof. intros Hi Hle%(times (part i)). rewrite (Hparts i Hi). lia. Qed.

Lemma part_at_least i a b : 1 <= i <= k -> i * b <= a -> M * b <= part i * a.
Proof. intros Hi Hle%(times (part i)). rewrite (Hparts i Hi). lia. Qed.

Lemma spare_bounds y : spare y * x <= C - class y * y < S (spare y) * x.
Proof. now apply quotient_bounds. Qed.

Lemma tight_tails y : 1 <= class y -> spare y < k - class y -> spare y <= sure_tails y <= N /\ 2 - class y <= sure_tails y.
Proof. unfold EarlyBins.sure_tails. lia. Qed.

(** * The algorithm's bins weigh enough *)

Lemma late_item y : x <= y <= C -> M * N <= k * weight y.
Proof.
  intros Hy. destruct (class_facts C k x Hk Hx y ltac:(lia)) as [Hclass _]. unfold weight.
  assert (sure_tails y <= k - class y) by apply Nat.le_min_l.
  cases; try lia; rewrite (Nat.mul_comm k), <- Nat.mul_assoc; apply part_at_least; nia.
Qed.

Lemma any_item y : y <= C -> M <= weight y.
Proof. intros Hy. destruct (le_lt_dec x y); [pose proof (late_item y ltac:(lia)); nia | unfold weight; cases; lia]. Qed.

Lemma early_head g y : x <= g -> C < (k - 1) * g + x -> g <= y <= C -> M * N <= class y * weight y + sure_tails y * M.
Proof.
  intros Hx_g Hshort Hy. destruct (class_facts C k x Hk Hx y ltac:(lia)) as (Hclass & Hfit & _).
  assert (class y < k) by nia. unfold weight, EarlyBins.sure_tails. cases; try lia.
  - (* A roomy head of class k - 1 would not have left a bin short. For the others, (i + 1)(k - i) >= N. *)
    rewrite Nat.min_l by lia. assert (class y + 2 <= k).
    { destruct (Nat.eq_dec (class y) (k - 1)) as [Heq|]; [|lia]. pose proof (spare_bounds y). rewrite Heq in *. nia. }
    assert (exists a b, class y = S a /\ k = a + b + 3) as (a & b & Ha & Hb) by (exists (class y - 1), (k - class y - 2); lia).
    assert (Hplaces : S (class y) * N <= class y * N + (k - class y) * S (class y)).
    { replace (k - class y) with (b + 2) by lia. rewrite Ha. lia. }
    rewrite (Hparts (S (class y))) by lia. pose proof (times (part (S (class y))) Hplaces). lia.
  - rewrite Nat.min_r, Nat.mul_assoc, <- Hparts by lia. assert (Nat.max (spare y) (2 - class y) <= N) by lia. nia.
Qed.

(** * A valid bin with a tight item above 1/2 *)

Variable saving : nat.
Hypotheses (Hsaving : saving = 0 \/ 2 * N * x <= C) (Hsaves_little : saving + N * part k <= 2 * M).

Lemma saves_less_than_a_tail : saving <= M.
Proof. pose proof (part_at_least k N 1 ltac:(lia) ltac:(lia)). lia. Qed.

Definition is_tight_and_large y := x <= y /\ class y = 1 /\ spare y < k - 1.

(* An item weighs at most 1/N for itself, and 1/N for each tail whose room it takes. *)
Lemma weight_by_room y : x <= y <= C -> weight y + saving <= M * S (y / x).
Proof.
  intros Hy. pose proof (quotient_bounds y x Hx). assert (Hroom : 1 <= y / x) by nia. pose proof saves_less_than_a_tail.
  destruct (class_facts C k x Hk Hx y ltac:(lia)) as (Hclass & Hfit & Hone_more).
  destruct (le_lt_dec k (class y)) as [|Hbelow_k]; [unfold weight; cases; nia|]. specialize (Hone_more Hbelow_k).
  destruct Hsaving as [->|Hvery_small].
  - rewrite Nat.add_0_r. unfold weight. cases; try lia; apply part_at_most; try lia; [apply (cancel x); auto; nia|].
    pose proof (spare_bounds y). pose proof (tight_tails y). enough (N < S (spare y) + class y * S (y / x)) by lia.
    apply (Nat.mul_lt_mono_pos_r x); auto. pose proof (@times (class y) y (S (y / x) * x) ltac:(lia)). lia.
  - (* The room of the tails alone pays for it. *)
    assert (2 * N < S (class y) * S (y / x)).
    { apply (Nat.mul_lt_mono_pos_r x); auto. pose proof (@times (S (class y)) y (S (y / x) * x) ltac:(lia)). lia. }
    assert (N <= class y * (y / x)) by nia. enough (weight y <= M * (y / x)) by lia.
    unfold weight. cases; try lia; apply part_at_most; lia.
Qed.

Lemma weights_by_room others : sum others <= C -> weigh weight others <= M * length others \/
  exists tails, weigh weight others + saving <= M * (length others + tails) /\ tails * x <= sum others.
Proof.
  induction others as [|y others IH]; [simpl; lia|]. rewrite sum_cons. intros Hsum. cbn [weigh length].
  destruct (le_lt_dec x y) as [Hy|Htiny].
  - right. pose proof (quotient_bounds y x Hx). pose proof (weight_by_room y ltac:(lia)).
    destruct IH as [|[tails]]; [lia | exists (y / x) | exists (tails + y / x)]; lia.
  - replace (weight y) with M by (unfold weight; cases; lia). destruct IH as [|[tails]]; [lia | left | right; exists tails]; lia.
Qed.

Lemma bin_with_large y others : is_tight_and_large y -> fits C k (y :: others) ->
  weigh weight (y :: others) + saving <= M * (N + k - 1).
Proof.
  intros (Hy & Hclass & Htight) [Hsum Hlength]. rewrite sum_cons in Hsum. cbn [weigh length] in *.
  pose proof (tight_tails y ltac:(lia) ltac:(lia)). pose proof saves_less_than_a_tail.
  unfold weight at 1. cases; try lia. rewrite Hclass. replace (part 1) with M by (rewrite (Hparts 1); lia).
  destruct (weights_by_room others ltac:(lia)) as [Hall_tiny | (tails & Hweight & Hroom)].
  - pose proof (@times M (N - sure_tails y + length others + 1) (N + k - 1) ltac:(lia)). lia.
  - assert (tails <= spare y) by (apply Nat.div_le_lower_bound; rewrite ?Hclass; lia).
    pose proof (@times M (N - sure_tails y + (length others + tails)) (N + k - 1) ltac:(lia)). lia.
Qed.

(** * Any other valid bin *)

(* A roomy item of class i stands for the fraction 1/(i + 1), and a tight one for 1/i. [ns] has their denominators. The first
   bound on the weight serves where the fractions sum to less than 1, and the second where they do not. *)
Lemma fractions_of bin : (forall y, In y bin -> y <= C /\ ~ is_tight_and_large y) -> exists ns small tiny,
  Forall (fun n => 2 <= n <= k) ns /\ length bin = length ns + small + tiny /\ 2 * weigh part ns <= M * length ns /\
  weigh weight bin <= N * weigh part ns + N * part k * small + M * tiny /\
  weigh weight bin * x + weigh part ns * C + M * x * small <=
    weigh part ns * (N * x + x) + M * sum bin + N * part k * x * small + M * x * tiny.
Proof.
  induction bin as [|y bin IH]; intros Hitems. { exists [], 0, 0. simpl. split; auto; lia. }
  destruct IH as (ns & small & tiny & Hrange & Hcount & Hhalves & Hfirst & Hsecond); auto with datatypes.
  destruct (Hitems y (or_introl eq_refl)) as [Hy Hnot_large]. unfold is_tight_and_large in Hnot_large.
  rewrite sum_cons. cbn [weigh length]. remember (weight y) as own eqn:Hown. revert Hown. unfold weight at 1. cases; intros ->.
  - (* tiny *)
    exists ns, small, (S tiny). pose proof (Nat.le_0_l (M * y)). split; auto; lia.
  - (* small *)
    exists ns, (S small), tiny. pose proof (@times M x y ltac:(lia)). split; auto. lia.
  - (* roomy *)
    destruct (class_facts C k x Hk Hx y ltac:(lia)) as (Hclass & Hfit & Hone_more).
    exists (S (class y) :: ns), small, tiny. split; [constructor; auto; lia|]. cbn [weigh length].
    pose proof (part_at_most (S (class y)) C y ltac:(lia) ltac:(lia)). pose proof (part_at_most (S (class y)) 2 1 ltac:(lia) ltac:(lia)).
    lia.
  - (* tight *)
    destruct (class_facts C k x Hk Hx y ltac:(lia)) as (Hclass & Hfit & _). pose proof (spare_bounds y).
    destruct (tight_tails y ltac:(lia) ltac:(lia)) as [[Hsure%(times x) Hbelow_N] _].
    exists (class y :: ns), small, tiny. split; [constructor; auto; lia|]. cbn [weigh length].
    assert (exists e, N = sure_tails y + e) as [e He] by (exists (N - sure_tails y); lia). replace (N - sure_tails y) with e by lia.
    assert (Hsize : e * x + C <= N * x + x + class y * y) by (rewrite He; lia). apply (times (part (class y))) in Hsize.
    pose proof (part_at_most (class y) (class y * y) y ltac:(lia) ltac:(lia)). pose proof (part_at_most (class y) 2 1 ltac:(lia) ltac:(lia)).
    pose proof (@times (part (class y)) e N ltac:(lia)). lia.
Qed.

Theorem valid_bin bin : 0 < M -> fits C k bin -> weigh weight bin + saving <= M * (N + k - 1) \/
  exists ns, Forall (fun n => 2 <= n <= k) ns /\ weigh part ns < M /\
    weigh weight bin + N * part k * length ns <= N * (weigh part ns + M).
Proof.
  intros HM [Hsum Hlength]. destruct (Exists_dec is_tight_and_large bin) as [(y & Hin & Hlarge)%Exists_exists | Hnone].
  { intros y. unfold is_tight_and_large. destruct (le_dec x y), (Nat.eq_dec (class y) 1), (lt_dec (spare y) (k - 1)); tauto. }
  { left. apply in_split in Hin as (front & back & ->). pose proof (Permutation_middle front back y) as Hsame.
    rewrite <- (weigh_permutation _ Hsame). apply bin_with_large; auto.
    split; [now rewrite (Permutation_list_sum Hsame) | now rewrite (Permutation_length Hsame)]. }
  destruct (fractions_of bin) as (ns & small & tiny & Hrange & Hcount & Hhalves & Hfirst & Hsecond).
  { intros y Hin. split; [apply member_below_sum in Hin; lia|]. intros Hlarge. apply Hnone, Exists_exists. eauto. }
  rewrite Hcount in Hlength. clear Hnone Hcount. pose proof saves_less_than_a_tail.
  destruct (le_lt_dec M (weigh part ns)) as [Hwhole|Hbelow]; [left | right].
  - assert (Hfractions : 2 <= length ns) by nia. apply (times M) in Hsum, Hlength.
    assert (Hbound : M * (N + k - 1) + M = M * N + M * k) by (rewrite <- Nat.mul_succ_r, <- Nat.mul_add_distr_l; f_equal; lia).
    assert (exists e, C = N * x + e) as [e He] by (exists (C - N * x); lia). rewrite He in Hsecond, Hsum.
    apply (times small) in Hsaves_little as Hof_small. destruct Hsaving as [->|Hvery_small].
    + assert (weigh weight bin + M * small <= weigh part ns + M * N + N * part k * small + M * tiny)
        by (apply (cancel x); auto; pose proof (times e Hwhole); lia).
      pose proof (times M Hfractions). lia.
    + assert (exists f, e = x + f) as [f ->] by (exists (e - x); pose proof (@times x 1 N ltac:(lia)); lia).
      assert (weigh weight bin + M * small <= M + M * N + N * part k * small + M * tiny)
        by (apply (cancel x); auto; pose proof (times f Hwhole); lia).
      (* A small item saves enough, and so does a third fraction. Two alone weigh at most 1. *)
      pose proof (times M Hfractions). destruct small; [|pose proof (Nat.le_0_l (small * saving)); lia].
      destruct (Nat.eq_dec (length ns) 2) as [Htwo|]; [|pose proof (@times M 3 (length ns) ltac:(lia)); lia].
      rewrite Htwo in *. pose proof (@times N (weigh part ns) M ltac:(lia)). lia.
  - exists ns. repeat split; auto. apply (times (N * part k)) in Hlength.
    pose proof (times tiny (part_at_least k N 1 ltac:(lia) ltac:(lia))). pose proof (f_equal (mult N) (Hparts k ltac:(lia))). lia.
Qed.
End SmallMisfit.

(* p/q is at least 1 + the sum of (1/n - 1/k), for any unit fractions 1/n whose sum is below 1. *)
Definition covers_fractions k p q := forall M part ns, has_parts k M part -> Forall (fun n => 2 <= n <= k) ns ->
  weigh part ns < M -> q * (weigh part ns + M) <= p * M + q * part k * length ns.

(* p/q is at least 1 + (k - 1)/N. For a misfit of at most 1/2N, 1 + (k - 3)/N + 1/k will do. *)
Definition covers_tails k N (is_very_small : Prop) p q :=
  q * (N + k - 1) <= p * N \/ is_very_small /\ q * (k * (N + k) + N) <= (p * N + 3 * q) * k.

Theorem small_misfit C k x g N p q items n bins : 2 <= k -> 0 < x <= g -> C < (k - 1) * g + x ->
  k <= N -> N + 2 <= 2 * k -> N * x <= C -> covers_tails k N (2 * N * x <= C) p q -> covers_fractions k p q ->
  Early C k x g items n -> packing C k items bins -> q * S n <= p * length bins + q * (k * k + k + 2).
Proof.
  intros Hk [Hx Hx_g] Hshort HN_from HN_to Hsmall Hratio Hfractions. destruct (common_multiple k) as (M & part & HM & Hparts).
  pose proof (Hparts k ltac:(lia)) as Hpart. pose proof (times (part k) HN_to).
  assert (exists saving, (saving = 0 \/ 2 * N * x <= C) /\ saving + N * part k <= 2 * M /\
    q * (M * (N + k - 1)) <= p * (M * N) + q * saving) as (saving & Hsaving & Hlittle & Henough).
  { destruct Hratio as [Hratio%(times M) | [Hvery_small Hratio%(times (part k))]]; [exists 0; lia|].
    assert (exists saving, 2 * M = saving + N * part k) as [saving Hsaving] by (exists (2 * M - N * part k); lia).
    exists saving. repeat split; auto; [lia|]. apply (f_equal (mult q)) in Hsaving.
    assert (exists top, N + k = S top) as [top Htop] by (exists (N + k - 1); lia).
    rewrite Htop, Nat.sub_succ, Nat.sub_0_r, Hpart in *. lia. }
  apply (bound_by_weights C k x Hk Hx g (M * N) M (weight C k x N M part)); auto.
  - intros. eapply any_item; eauto.
  - intros. eapply late_item; eauto.
  - intros. eapply early_head; eauto.
  - apply Nat.mul_pos_pos; lia.
  - intros bin Hfits. apply (valid_bin C k x N M part Hk Hx Hparts HN_from HN_to Hsmall saving Hsaving Hlittle _ HM) in Hfits
      as [Hweight | (ns & Hrange & Hbelow & Hweight)]; apply (times q) in Hweight.
    + lia.
    + pose proof (times N (Hfractions M part ns Hparts Hrange Hbelow)). lia.
Qed.

Lemma all_full C k items n bins : 1 <= k -> k * n <= length items -> packing C k items bins -> n <= length bins.
Proof.
  intros Hk Hfull Hpacking. pose proof (weight_of_packing (fun y => 0 * y + 1) 1 k Hpacking) as Hcount.
  rewrite weigh_affine in Hcount. apply (cancel k); auto. enough (1 * (0 * sum items + 1 * length items) <= k * length bins) by lia.
  apply Hcount. intros bin [_ Hlength]. rewrite weigh_affine. lia.
Qed.
