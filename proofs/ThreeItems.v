(* With k = 3, Max-Min uses at most 4/3 OPT + 1 bins.

   Weights are in sixths of a bin, and no valid bin weighs more than 8. A closed bin weighs at least 6, but for one or two
   where the head or the tail passes a threshold. A credit, which counts the thresholds that are still ahead, pays for those. *)
Require Export LoneItems.

Lemma by_weights C z w (credit : list nat -> nat) {items n bins} :
  2 <= w z -> (forall items, credit items <= 2) -> (forall bin, fits C 3 bin -> 1 * weigh w bin <= 8) ->
  (forall head others bin rest, head <= C -> sorted (head :: others) -> sorted rest -> In z rest -> 1 <= length bin ->
    Fill greedy 2 (C - head) others bin rest -> 6 + credit rest <= w head + weigh w bin + credit (head :: others)) ->
  Run greedy C 3 1 items n z -> packing C 3 items bins -> 6 * n <= 8 * length bins.
Proof.
  intros Hlast Hcredit Hvalid Hclosed Hrun Hpacking. pose proof (weight_of_packing w 1 8 Hpacking Hvalid).
  enough (6 * n + 2 <= weigh w items + credit items) by (specialize (Hcredit items); lia).
  clear - Hlast Hclosed Hrun. induction Hrun as [| head others bin rest n z Hhead Hgreatest Hsorted Hfill Hsecond Hrun IH].
  - simpl. lia.
  - destruct (run_facts Hrun) as [Hz Hrest]. specialize (IH Hlast Hclosed).
    specialize (Hclosed head others bin rest Hhead (conj Hgreatest Hsorted) Hrest Hz Hsecond Hfill).
    cbn [weigh]. rewrite (fill_keeps_weight Hfill). lia.
Qed.

(* What a closed bin looks like. [next] is the head after it, and [misfit] the tail. *)
Lemma shape {C head others bin rest z} : head <= C -> sorted (head :: others) -> sorted rest -> In z rest ->
  1 <= length bin -> Fill greedy 2 (C - head) others bin rest ->
  let next := hd 0 rest in let misfit := last rest 0 in
  last (head :: others) 0 <= misfit <= z /\ z <= next <= head /\
  ((exists y, bin = [y] /\ last (head :: others) 0 <= y <= head /\ C < head + y + misfit /\
      (next <= y \/ y <= misfit /\ C < 2 * head)) \/
   (exists x y, bin = [x; y] /\ (next <= x \/ C < 2 * head) /\ (next <= y \/ C < 3 * head))).
Proof.
  intros Hhead Hsorted Hrest Hz Hsecond Hfill next misfit. pose proof Hsorted as [Hgreatest _].
  destruct (head_is_greatest Hrest Hz) as [Hz_next Hnext], (tail_is_least Hrest Hz) as [Hmisfit_z Hmisfit].
  assert (Hbetween : forall y, In y others -> last (head :: others) 0 <= y <= head).
  { intros y Hin. split; auto. apply (tail_is_least Hsorted). now right. }
  pose proof (Hbetween _ (rest_in_items Hfill _ Hnext)). pose proof (Hbetween _ (rest_in_items Hfill _ Hmisfit)).
  pose proof (fun y Hin => Hbetween y (bin_in_items Hfill y Hin)) as Hbin. repeat split; try (subst next misfit; lia).
  destruct (heads_then_tails head Hfill Hgreatest z Hz) as (heads & tails & Hsplit & Hstop & Hheads & Htails).
  pose proof (fun y Hin => Hheads y _ Hin Hnext) as Habove. pose proof (fun y Hin => Htails y _ Hin Hmisfit) as Hbelow.
  destruct (fill_fits Hfill) as [_ Hlength]. destruct bin as [|x [|y [|]]]; simpl in Hsecond, Hlength; try lia.
  - left. exists x. destruct (fill_closes Hfill) as [|Hcloses]; [easy|]. specialize (Hcloses _ Hmisfit).
    specialize (Hbin x (or_introl eq_refl)). simpl sum in Hcloses. repeat split; try (subst misfit; lia).
    destruct heads; simpl in Hsplit; inversion Hsplit; subst; [right | left; apply Habove; now left].
    split; [apply Hbelow; now left | simpl in Hstop; lia].
  - right. exists x, y. specialize (Hbin x (or_introl eq_refl)). split; auto.
    destruct heads as [|? [|]]; inversion Hsplit; subst; simpl in Hstop; [lia | |]; split;
      (left; apply Habove; simpl; now auto) || lia.
Qed.

(* The weights for a last bin that starts with at most 1/6, and with more. *)
Definition low_weight C y := if 2 * C <? 3 * y then 4 else if 5 * C <? 12 * y then 3 else 2.
Definition high_weight C y :=
  if 2 * C <? 3 * y then 5 else if C <? 2 * y then 4 else if C <? 3 * y then 3 else if C <? 6 * y then 2 else 1.

Ltac each_valid_bin := intros [|a [|b [|c [|]]]] [Hsum Hlength]; rewrite ?sum_cons in Hsum; cbn [weigh length] in *; try lia.

Lemma low_case C z items n bins : 6 * z <= C -> Run greedy C 3 1 items n z -> packing C 3 items bins ->
  6 * n <= 8 * length bins.
Proof.
  intros Hsmall. apply (by_weights C z (low_weight C) (fun items => Nat.b2n (5 * C <? 12 * hd 0 items))).
  - unfold low_weight. cases; lia.
  - intros. cases; lia.
  - each_valid_bin; unfold low_weight; cases; lia.
  - intros head others bin rest Hhead Hsorted Hrest Hz Hsecond Hfill.
    destruct (shape Hhead Hsorted Hrest Hz Hsecond Hfill) as (? & ? & [(y & -> & ?) | (x & y & -> & _)]);
      cbn [weigh hd]; unfold low_weight; cases; lia.
Qed.

Lemma three_high_items C z next head x y : C < 6 * z -> z <= next <= head ->
  next <= x \/ C < 2 * head -> next <= y \/ C < 3 * head -> 6 <= high_weight C head + high_weight C x + high_weight C y.
Proof. intros. unfold high_weight. cases; lia. Qed.

Lemma high_case C z items n bins : C < 6 * z -> Run greedy C 3 1 items n z -> packing C 3 items bins ->
  6 * n <= 8 * length bins.
Proof.
  intros Hlarge.
  apply (by_weights C z (high_weight C) (fun items => Nat.b2n (C <? 3 * hd 0 items) + Nat.b2n (6 * last items 0 <=? C))).
  - unfold high_weight. cases; lia.
  - intros. cases; lia.
  - each_valid_bin; unfold high_weight; cases; lia.
  - intros head others bin rest Hhead Hsorted Hrest Hz Hsecond Hfill.
    destruct (shape Hhead Hsorted Hrest Hz Hsecond Hfill) as (? & Hnext & [(y & -> & ?) | (x & y & -> & Hx & Hy)]);
      cbn [weigh hd].
    + unfold high_weight. cases; lia.
    + pose proof (three_high_items C z _ head x y Hlarge Hnext Hx Hy). cases; lia.
Qed.

Theorem mm_4_3 : at_most mm 3 4 3 1.
Proof.
  apply (at_most_by_runs greedy); auto. intros C items n z bins _ Hrun Hpacking.
  enough (6 * n <= 8 * length bins) by lia.
  destruct (le_lt_dec (6 * z) C); [eapply low_case | eapply high_case]; eauto.
Qed.
