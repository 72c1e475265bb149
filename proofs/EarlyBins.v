(* Max-Min's bins, cut at the last short one. That starts with [g], and the tail [x] did not fit it.

   The later bins are full, and their items are at least [x]. The tails of the earlier ones are at most [x], so a head says
   how many tails its bin is sure to get. That gives three conditions on weights under which nearly each bin weighs enough. *)
Require Export LoneItems.

Inductive Early C k x g : list nat -> nat -> Prop :=
| LastShort items before late n :
    sorted items -> In x items -> In g items -> Permutation items (before ++ late) ->
    (forall y, In y late -> x <= y <= C) -> k * n <= length late ->
    Early C k x g items (S n)
| Earlier head others bin rest n :
    head <= C -> (forall y, In y others -> y <= head) -> sorted others ->
    Fill greedy (k - 1) (C - head) others bin rest -> 1 <= length bin -> Early C k x g rest n ->
    Early C k x g (head :: others) (S n).

Lemma early_facts {C k x g items n} : Early C k x g items n -> sorted items /\ In x items /\ In g items.
Proof.
  induction 1 as [| head others bin rest n _ Hgreatest Hsorted Hfill _ _ IH]; auto.
  pose proof (rest_in_items Hfill). simpl. intuition.
Qed.

Lemma all_full_or_early {C k items n z} : 1 <= k -> Run greedy C k 1 items n z ->
  k * n <= length items \/ exists x g, 0 < x <= g /\ x <= z /\ C < (k - 1) * g + x /\ Early C k x g items n.
Proof.
  intros Hk. induction 1 as [| head others bin rest n z Hhead Hgreatest Hsorted Hfill Hcrowded Hrun [Hall_full | (x & g & IH)]].
  { lia. }
  2: { right. exists x, g. intuition eauto using Earlier. }
  pose proof (fill_keeps_length Hfill). destruct (fill_fits Hfill) as [Hsum Hlength].
  destruct (Nat.eq_dec (length bin) (k - 1)); [left; simpl; lia | right].
  destruct (fill_closes Hfill) as [|Hcloses]; [lia|].
  destruct (run_facts Hrun) as [Hz Hrest]. destruct (tail_is_least Hrest Hz) as [Hx_z Hx].
  pose proof (rest_in_items Hfill) as Hothers. pose proof (Hcloses _ Hx). pose proof (Hgreatest _ (Hothers _ Hx)).
  pose proof (sum_at_most bin head (fun y Hin => Hgreatest y (bin_in_items Hfill y Hin))).
  exists (last rest 0), head. repeat split; try lia; [nia|].
  apply LastShort with (head :: bin) rest; simpl; auto.
  - constructor. exact (fill_keeps_items Hfill).
  - intros y Hin. pose proof (Hgreatest _ (Hothers _ Hin)). apply tail_is_least in Hin; auto. lia.
Qed.

Section Types.
Variables C k x : nat.
Hypotheses (Hk : 2 <= k) (Hx : 0 < x).

(* So many items of size [y] fit a bin. Beside them so many of size [x] do. A bin also has at most k items, and at least two. *)
Definition class y := Nat.min k (C / y).
Definition spare y := (C - class y * y) / x.
Definition sure_tails y := Nat.min (k - class y) (Nat.max (spare y) (2 - class y)).
(* The class and the sure tails as one number, in dictionary order. *)
Definition type y := k * class y + sure_tails y.

Lemma class_facts y : 0 < y <= C -> 1 <= class y <= k /\ class y * y <= C /\ (class y < k -> C < S (class y) * y).
Proof.
  intros Hy. unfold class. pose proof (quotient_bounds C y). pose proof (Nat.div_str_pos C y Hy).
  destruct (Nat.min_spec k (C / y)) as [[? ->]|[? ->]]; repeat split; nia.
Qed.

Lemma types_rise smaller y : 0 < smaller <= y ->
  class y <= class smaller /\ (class y = class smaller -> sure_tails y <= sure_tails smaller).
Proof.
  intros Hsmaller. split; [now apply Nat.min_le_compat_l, Nat.div_le_compat_l|].
  intros Hsame. unfold sure_tails, spare. rewrite Hsame. apply Nat.min_le_compat_l, Nat.max_le_compat_r, Nat.div_le_mono; nia.
Qed.

(* A bin whose head has the class of the next head gets exactly that many heads, and at least its sure tails. *)
Lemma regular_bin {head others bin rest} next : head <= C -> (forall y, In y others -> y <= head) ->
  Fill greedy (k - 1) (C - head) others bin rest -> 1 <= length bin -> In x rest -> In next rest -> 0 < next ->
  class head = class next -> class next < k ->
  exists heads tails, bin = heads ++ tails /\ S (length heads) = class head /\ sure_tails head <= length tails /\
    forall y, In y heads -> next <= y.
Proof.
  intros Hhead Hgreatest Hfill Hcrowded Hx_left Hnext Hpositive Hsame Hbelow_k.
  pose proof (Hgreatest _ (rest_in_items Hfill _ Hnext)).
  destruct (class_facts head ltac:(lia)) as (_ & Hfit & _), (class_facts next ltac:(lia)) as (_ & _ & Hone_more).
  specialize (Hone_more Hbelow_k). rewrite <- Hsame in *.
  destruct (heads_then_tails head Hfill Hgreatest x Hx_left) as (heads & tails & -> & Hstop & Hheads & Htails).
  pose proof (sum_at_most heads head (fun y Hin => Hgreatest y (bin_in_items Hfill y (in_or_app _ _ _ (or_introl Hin))))).
  pose proof (sum_at_least heads next (fun y Hin => Hheads y next Hin Hnext)).
  pose proof (sum_at_most tails x (fun y Hin => Htails y x Hin Hx_left)).
  destruct (fill_fits Hfill) as [Hsum _]. rewrite list_sum_app in Hsum.
  assert (Hcount : S (length heads) = class head).
  { assert (S (length heads) < S (class head)) by (apply (Nat.mul_lt_mono_pos_r next); lia).
    destruct Hstop; [lia|]. assert (class head < S (S (length heads))) by (apply (Nat.mul_lt_mono_pos_r head); lia). lia. }
  exists heads, tails. repeat split; eauto. unfold sure_tails. rewrite app_length in Hcrowded.
  destruct (fill_closes Hfill) as [Hfull|Hcloses]; [rewrite app_length in Hfull; lia|].
  specialize (Hcloses _ Hx_left). rewrite list_sum_app in Hcloses.
  pose proof (quotient_bounds (C - class head * head) x Hx) as Hspare. fold (spare head) in Hspare.
  enough (spare head < S (length tails)) by lia. apply (Nat.mul_lt_mono_pos_r x); auto. rewrite <- Hcount in *. lia.
Qed.

(* A bin should weigh [one], and any item weighs at least [p]. *)
Variables (g one p : nat) (w : nat -> nat).
Hypotheses (Hx_g : x <= g) (Hshort : C < (k - 1) * g + x).
Hypothesis Hany : forall y, y <= C -> p <= w y.
Hypothesis Hlate : forall y, x <= y <= C -> one <= k * w y.
Hypothesis Hheads : forall y, g <= y <= C -> one <= class y * w y + sure_tails y * p.

Lemma regular_bin_weight {head others bin rest} next : head <= C -> (forall y, In y others -> y <= head) ->
  Fill greedy (k - 1) (C - head) others bin rest -> 1 <= length bin -> In x rest -> In next rest -> g <= next ->
  class head = class next -> sure_tails head = sure_tails next -> one <= w head + weigh w bin.
Proof.
  intros Hhead Hgreatest Hfill Hcrowded Hx_left Hnext Hg Hclass Htails. pose proof (Hgreatest _ (rest_in_items Hfill _ Hnext)).
  destruct (class_facts next ltac:(lia)) as (Hsome & Hfit & _). assert (Hbelow_k : class next < k) by nia.
  pose proof (fun y Hin => Hgreatest y (bin_in_items Hfill y Hin)) as Hbin.
  destruct (regular_bin next Hhead Hgreatest Hfill Hcrowded Hx_left Hnext ltac:(lia) Hclass Hbelow_k)
    as (heads & tails & -> & Hcount & Hsure & Habove).
  assert (Hof_tails : length tails * p <= 1 * weigh w tails + length tails * 0).
  { apply weigh_at_least. intros y Hin. specialize (Hbin y ltac:(auto with datatypes)). specialize (Hany y). lia. }
  assert (Hof_heads : length (head :: heads) * one
                      <= class head * weigh w (head :: heads) + length (head :: heads) * (sure_tails head * p)).
  { apply weigh_at_least. intros y Hin. assert (next <= y <= head) by (destruct Hin; [lia | auto with datatypes]).
    destruct (types_rise next y ltac:(lia)), (types_rise y head ltac:(lia)).
    replace (class head) with (class y) by lia. replace (sure_tails head) with (sure_tails y) by lia. apply Hheads. lia. }
  cbn [length weigh] in Hof_heads. rewrite Hcount, <- Nat.mul_add_distr_l in Hof_heads. apply cancel in Hof_heads; [|lia].
  rewrite weigh_app. pose proof (times p Hsure). lia.
Qed.

(* The head's type only rises, so at most k * k + k bins are not regular. *)
Lemma weight_with_credit items n : Early C k x g items n ->
  one * (n + type (hd 0 items)) <= weigh w items + one * (k * k + k + 1).
Proof.
  induction 1 as [items before late n _ _ _ Hsame Hsizes Hfull | head others bin rest n Hhead Hgreatest _ Hfill Hcrowded Hearly IH].
  - rewrite (weigh_permutation _ Hsame), weigh_app.
    pose proof (weigh_at_least w k one 0 late ltac:(intros; rewrite Nat.add_0_r; auto)).
    assert (one * n <= weigh w late) by nia.
    assert (Htype : type (hd 0 items) <= k * k + k) by (apply Nat.add_le_mono; [apply times|]; unfold sure_tails, class; lia).
    pose proof (times one Htype). lia.
  - destruct (early_facts Hearly) as (Hrest & Hx_left & Hg_left). destruct (head_is_greatest Hrest Hg_left) as [Hg Hnext].
    cbn [weigh hd]. rewrite (fill_keeps_weight Hfill). set (next := hd 0 rest) in *.
    pose proof (Hgreatest _ (rest_in_items Hfill _ Hnext)).
    destruct (class_facts head ltac:(lia)) as [? _], (types_rise next head ltac:(lia)) as [Hclass Htails].
    assert (sure_tails head < k) by (unfold sure_tails; lia).
    assert (type head < type next \/ class head = class next /\ sure_tails head = sure_tails next) as [Hrises | [Hsame Hsame_tails]].
    { unfold type. destruct (Nat.eq_dec (class head) (class next)) as [Hsame|]; [|left; nia].
      specialize (Htails Hsame). rewrite Hsame. lia. }
    + pose proof (times one Hrises). lia.
    + pose proof (regular_bin_weight next Hhead Hgreatest Hfill Hcrowded Hx_left Hnext Hg Hsame Hsame_tails).
      unfold type in *. rewrite Hsame, Hsame_tails. lia.
Qed.

Theorem bound_by_weights a b items n bins : 0 < one -> (forall bin, fits C k bin -> b * weigh w bin <= a * one) ->
  Early C k x g items n -> packing C k items bins -> b * S n <= a * length bins + b * (k * k + k + 2).
Proof.
  intros Hone Hvalid Hearly Hpacking. pose proof (weight_of_packing w _ _ Hpacking Hvalid).
  pose proof (times b (weight_with_credit items n Hearly)). apply (cancel one); lia.
Qed.
End Types.
