(* Instances on which Max-Min does badly. *)
Require Export SmallMisfit.

(* Max-Min needs at least [n] bins for these items. *)
Definition needs C k items n := forall most, length items <= most -> n <= length (pack greedy C k most items).
Definition within top items := forall y, In y items -> 1 <= y <= top.

Lemma needs_one_more C k head others bin rest n : fill greedy (k - 1) (C - head) others = (bin, rest) ->
  length rest <= length others -> needs C k rest n -> needs C k (head :: others) (S n).
Proof.
  intros Hfill Hshorter Hneeds [|most] Hmost; simpl in Hmost; [lia|].
  cbn [pack]. rewrite Hfill. apply le_n_S, Hneeds. lia.
Qed.

Lemma last_is_in (items : list nat) : items <> [] -> In (last items 0) items.
Proof. destruct items using rev_ind; [easy|]. rewrite last_last. auto with datatypes. Qed.

Lemma within_repeat size top n items : 1 <= size <= top -> within size items -> within top (repeat size n ++ items).
Proof. intros Hsize Hitems y [Hin%repeat_spec | Hin%Hitems]%in_app_or; lia. Qed.

Lemma sorted_repeat size n items : within size items -> sorted items -> sorted (repeat size n ++ items).
Proof.
  intros Hitems Hsorted. induction n; simpl; auto. split; auto. intros y [Hin%repeat_spec | Hin%Hitems]%in_app_or; lia.
Qed.

(** * Unit fractions

   Plant bins with one item 1/n for each n of a list, and tiny items in the other places. Max-Min fills bins exactly with n
   items of size 1/n, and then packs the tiny ones k to a bin. So its ratio is 1 + the sum of (1/n - 1/k). *)

Lemma fill_with_equals size items : 1 <= size -> within size items -> forall n places room,
  n <= places -> n * size <= room -> n = places \/ room = n * size ->
  fill greedy places room (repeat size n ++ items) = (repeat size n, items).
Proof.
  intros Hsize Hitems. induction n as [|n IH]; intros [|places] room Hplaces Hroom Hexact; try lia; auto.
  - destruct items as [|head others]; auto. pose proof (Hitems _ (last_is_in (head :: others) ltac:(easy))).
    cbn [fill repeat app]. cases; auto; lia.
  - pose proof (within_repeat size size (S n) items ltac:(lia) Hitems _ (last_is_in (repeat size (S n) ++ items) ltac:(easy))).
    cbn [fill repeat app] in *. unfold greedy at 1. cases; try lia. rewrite IH; auto; lia.
Qed.

Lemma needs_for_equals C k size each items n : 1 <= size -> within size items ->
  1 <= each <= k -> each * size <= C -> each = k \/ C = each * size -> needs C k items n ->
  forall bins, needs C k (repeat size (bins * each) ++ items) (bins + n).
Proof.
  intros Hsize Hitems Heach Hfit Hexact Hneeds. destruct each as [|more]; [lia|]. induction bins as [|bins IH]; auto.
  replace (S bins * S more) with (S (more + bins * S more)) by lia. cbn [repeat app]. rewrite repeat_app, <- app_assoc.
  eapply needs_one_more; [apply fill_with_equals | | exact IH]; try lia.
  - apply within_repeat; auto.
  - rewrite (app_length (repeat size more)). lia.
Qed.

(* [copies] times each of the sizes, and then the other items. *)
Definition blocks copies (sizes others : list nat) := fold_right (fun size later => repeat size copies ++ later) others sizes.

Lemma blocks_are_planted copies sizes tiny :
  Permutation (concat (repeat (sizes ++ repeat 1 tiny) copies)) (blocks copies sizes (repeat 1 (copies * tiny))).
Proof.
  induction sizes as [|size sizes IH]; simpl.
  - induction copies as [|copies IH]; simpl; auto. now rewrite repeat_app, IH.
  - rewrite <- IH. clear IH. induction copies as [|copies IH]; simpl; auto. constructor. rewrite IH. apply Permutation_app_swap_app.
Qed.

Lemma blocks_are_sorted copies tiny sizes : sorted sizes -> forall top, 1 <= top -> within top sizes ->
  sorted (blocks copies sizes (repeat 1 tiny)) /\ within top (blocks copies sizes (repeat 1 tiny)).
Proof.
  induction sizes as [|size sizes IH]; intros Hsorted top Htop Hsizes; simpl.
  - rewrite <- (app_nil_r (repeat 1 tiny)). split; [now apply sorted_repeat | apply within_repeat; [lia|easy]].
  - destruct Hsorted as [Hgreatest Hsorted]. pose proof (Hsizes size (or_introl eq_refl)).
    destruct (IH Hsorted size); [lia | intros y Hin; split; [apply Hsizes; now right | auto] |].
    split; [now apply sorted_repeat | now apply within_repeat].
Qed.

Section UnitFractions.
(* The capacity is k * M, so that the k - 1 tiny items of size 1 fit into what the fractions leave. *)
Variables (k M : nat) (part : nat -> nat).
Hypotheses (Hk : 1 <= k) (HM : 0 < M) (Hparts : has_parts k M part).
Let size n := k * part n.

Lemma sizes_are_within ns : Forall (fun n => 2 <= n <= k) ns -> within (k * M) (map size ns).
Proof.
  intros Hrange y (n & <- & Hin)%in_map_iff. rewrite Forall_forall in Hrange. specialize (Hrange n Hin).
  pose proof (Hparts n ltac:(lia)). assert (1 <= part n <= M) by nia. unfold size. nia.
Qed.

Lemma needs_for_fractions m tiny ns : Forall (fun n => 2 <= n <= k) ns -> sorted (map size ns) ->
  needs (k * M) k (blocks (m * M) (map size ns) (repeat 1 (m * M * tiny))) (m * weigh part ns + m * part k * tiny).
Proof.
  induction 1 as [|n ns Hn Hrange IH]; cbn [map blocks fold_right weigh]; intros Hsorted.
  - replace (m * M * tiny) with (m * part k * tiny * k) by (rewrite (Hparts k); lia).
    replace (m * 0 + m * part k * tiny) with (m * part k * tiny + 0) by lia. rewrite <- (app_nil_r (repeat _ _)).
    apply needs_for_equals; try easy; try nia. intros most _. lia.
  - destruct Hsorted as [Hgreatest Hsorted]. pose proof (Hparts n ltac:(lia)) as Hn_parts.
    pose proof (sizes_are_within (n :: ns) (Forall_cons _ Hn Hrange)) as Hsizes. destruct (Hsizes _ (or_introl eq_refl)).
    replace (m * M) with (m * part n * n) at 1 by nia.
    replace (m * (part n + weigh part ns) + m * part k * tiny) with (m * part n + (m * weigh part ns + m * part k * tiny)) by lia.
    apply needs_for_equals; auto; try (unfold size; nia).
    apply blocks_are_sorted; auto. intros y Hin. split; [apply Hsizes; now right | auto].
Qed.

Theorem by_fractions ns p q : Forall (fun n => 2 <= n <= k) ns -> sorted (map size ns) -> length ns <= k ->
  weigh part ns < M -> p * M + q * part k * length ns <= q * (weigh part ns + M) -> at_least mm k p q.
Proof.
  intros Hrange Hsorted Hlength Hbelow Hratio m. set (tiny := k - length ns).
  destruct (blocks_are_sorted (m * M) (m * M * tiny) _ Hsorted (k * M) ltac:(nia) (sizes_are_within ns Hrange)) as [? Hwithin].
  exists (k * M), (blocks (m * M) (map size ns) (repeat 1 (m * M * tiny))), (repeat (map size ns ++ repeat 1 tiny) (m * M)).
  rewrite repeat_length. repeat split; auto using blocks_are_planted; try nia.
  - apply Hwithin.
  - apply Forall_forall. intros bin ->%repeat_spec. split; [|rewrite app_length, map_length, repeat_length; lia].
    assert (Hfractions : sum (map size ns) = k * weigh part ns) by (clear; unfold size; induction ns; simpl; lia).
    assert (Htiny : sum (repeat 1 tiny) = tiny) by (generalize tiny; intros n; induction n; simpl; auto).
    rewrite list_sum_app, Hfractions, Htiny. pose proof (times k Hbelow). lia.
  - pose proof (times q (needs_for_fractions m tiny ns Hrange Hsorted _ (le_n _))) as Hneeds. unfold mm.
    assert (Hall : M = part k * tiny + part k * length ns) by (rewrite (Hparts k), <- Nat.mul_add_distr_l; [nia|lia]).
    pose proof (times m Hratio). pose proof (f_equal (Nat.mul (q * m)) Hall). lia.
Qed.
End UnitFractions.

Theorem lower_at_6 : at_least mm 6 3 2.
Proof.
  apply (by_fractions 6 60 (Nat.div 60)) with [2; 3]; try (simpl; lia).
  - intros i Hi. do 7 (destruct i; [easy || lia|]). lia.
  - repeat constructor.
  - simpl. intuition lia.
Qed.

Theorem lower_from_7 k : 7 <= k -> at_least mm k (83 * k - 126) (42 * k).
Proof.
  intros Hk. destruct (common_multiple k) as (M & part & HM & Hparts).
  pose proof (Hparts 2 ltac:(lia)). pose proof (Hparts 3 ltac:(lia)). pose proof (Hparts 7 ltac:(lia)).
  apply (by_fractions k M part) with [2; 3; 7]; auto; cbn [weigh length]; try lia.
  - repeat constructor; lia.
  - cbn [map sorted In]. intuition (subst; apply times; lia).
  - replace (42 * k * part k) with (42 * M) by (rewrite (Hparts k); lia).
    assert (Hsum : 42 * (part 2 + (part 3 + (part 7 + 0)) + M) = 83 * M) by lia. apply (f_equal (Nat.mul k)) in Hsum.
    rewrite Nat.mul_sub_distr_r. pose proof (times M Hk). lia.
Qed.

(* n, 2n, 4n and so on. *)
Fixpoint doubling n count := match count with 0 => [] | S fewer => n :: doubling (2 * n) fewer end.

Lemma doubling_facts k M part : has_parts k M part -> forall count n, 1 <= n -> n * 2 ^ count <= k ->
  length (doubling n count) = count /\ (forall i, In i (doubling n count) -> n <= i <= k) /\
  sorted (map (fun i => k * part i) (doubling n count)) /\
  weigh part (doubling n count) + 2 * part (n * 2 ^ count) = 2 * part n.
Proof.
  intros Hparts. induction count as [|count IH]; intros n Hn Hk. { simpl. rewrite Nat.mul_1_r. easy. }
  rewrite Nat.pow_succ_r' in *. pose proof (Nat.pow_nonzero 2 count). assert (2 * n <= k) by nia.
  replace (n * (2 * 2 ^ count)) with (2 * n * 2 ^ count) in * by lia.
  destruct (IH (2 * n)) as (Hlength & Hrange & Hsorted & Hsum); try lia.
  pose proof (Hparts n ltac:(lia)). cbn [doubling length map sorted weigh In]. split; [lia|]. split; [|split; [split|]]; auto.
  - intros i [<-|Hin%Hrange]; lia.
  - intros y (i & <- & Hin%Hrange)%in_map_iff. apply times. pose proof (Hparts i ltac:(lia)). nia.
  - pose proof (Hparts (2 * n) ltac:(lia)). assert (part n = 2 * part (2 * n)) by nia. lia.
Qed.

Theorem lower_near_2 n : exists large, forall k, large <= k -> at_least mm k (2 * n - 1) n.
Proof.
  exists (2 * 2 ^ (2 * n) + 4 * n * n). intros k Hk. pose proof (Nat.pow_gt_lin_r 2 (2 * n) (le_n _)) as Hpower.
  destruct (common_multiple k) as (M & part & HM & Hparts).
  destruct (doubling_facts k M part Hparts (2 * n) 2) as (Hlength & Hrange & Hsorted & Hsum); try lia.
  pose proof (Hparts 2 ltac:(lia)). pose proof (Hparts (2 * 2 ^ (2 * n)) ltac:(lia)) as Hlast. pose proof (Hparts k ltac:(lia)).
  set (missing := part (2 * 2 ^ (2 * n))) in *. assert (0 < missing) by nia.
  apply (by_fractions k M part) with (doubling 2 (2 * n)); auto; rewrite ?Hlength; try lia.
  - now apply Forall_forall.
  - (* What the fractions lack of 1, and their places, each cost at most 1/2n. *)
    pose proof (times missing Hpower). pose proof (@times (part k) (4 * n * n) k ltac:(lia)).
    destruct n as [|n]; [simpl; lia|]. replace (2 * S n - 1) with (2 * n + 1) by lia.
    assert (Hall : weigh part (doubling 2 (2 * S n)) + 2 * missing = M) by lia. apply (f_equal (Nat.mul (S n))) in Hall. lia.
Qed.

(** * k = 3

   With a capacity of 11, plant 6 + 4 + 1 twice as often as 4 + 4 + 3. Max-Min makes 6 + 1 + 1, then 6 + 3, and then 4 + 4. *)

Lemma fill_with_tail places room head others tail : room < head -> tail <= room ->
  fill greedy (S places) room ((head :: others) ++ [tail]) =
  let (bin, rest) := fill greedy places (room - tail) (head :: others) in (tail :: bin, rest).
Proof.
  intros Hhead Htail. pose proof (last_last (head :: others) tail 0) as Hlast.
  pose proof (removelast_last (head :: others) tail) as Hfront.
  cbn [app] in *. cbn [fill]. rewrite Hlast, Hfront. unfold greedy at 1. cases; lia || reflexivity.
Qed.

Lemma six_and_two_ones middle n : needs 11 3 (6 :: middle) n ->
  forall m, needs 11 3 (repeat 6 m ++ (6 :: middle) ++ repeat 1 (2 * m)) (m + n).
Proof.
  intros Hneeds. induction m as [|m IH]; [simpl; now rewrite app_nil_r|].
  replace (2 * S m) with (2 * m + 1 + 1) by lia. rewrite !repeat_app.
  assert (exists others, repeat 6 m ++ (6 :: middle) ++ repeat 1 (2 * m) = 6 :: others) as [others Hothers] by (destruct m; simpl; eauto).
  replace (repeat 6 (S m) ++ _) with (6 :: ((6 :: others) ++ [1]) ++ [1]) by (rewrite <- Hothers, <- !app_assoc; reflexivity).
  rewrite Hothers in IH. apply needs_one_more with [1; 1] (6 :: others); auto; [|rewrite !app_length; lia].
  change (fill greedy 2 5 ((6 :: others ++ [1]) ++ [1]) = ([1; 1], 6 :: others)). rewrite fill_with_tail by lia.
  change (6 :: others ++ [1]) with ((6 :: others) ++ [1]). now rewrite fill_with_tail by lia.
Qed.

Lemma six_and_three middle n : (forall y, In y middle -> 3 <= y) -> needs 11 3 (6 :: middle) n ->
  forall m, needs 11 3 (repeat 6 m ++ (6 :: middle) ++ repeat 3 m) (m + n).
Proof.
  intros Hmiddle Hneeds. induction m as [|m IH]; [simpl; now rewrite app_nil_r|].
  assert (exists others, repeat 6 m ++ (6 :: middle) ++ repeat 3 m = 6 :: others) as [others Hothers] by (destruct m; simpl; eauto).
  assert (Hleast : 3 <= last (6 :: others) 0).
  { generalize (last_is_in (6 :: others) ltac:(easy)). rewrite <- Hothers at 2.
    intros [->%repeat_spec | [[<-|Hin%Hmiddle] | ->%repeat_spec]%in_app_or]%in_app_or; lia. }
  replace (repeat 6 (S m) ++ _) with (6 :: (6 :: others) ++ [3])
    by (rewrite <- Hothers, <- !app_assoc, <- repeat_cons; reflexivity).
  rewrite Hothers in IH. apply needs_one_more with [3] (6 :: others); auto; [|rewrite app_length; lia].
  change (3 - 1) with 2. rewrite fill_with_tail by lia. cbn [fill]. cases; [reflexivity|lia].
Qed.

(* No bin takes three items of 4 or more. *)
Lemma pairs_of_fours m : needs 11 3 (6 :: repeat 4 (4 * m) ++ [3]) (2 * m + 1).
Proof.
  intros most Hmost. set (items := 6 :: _) in *. set (large y := Nat.b2n (4 <=? y)).
  assert (Hinstance : instance 11 items).
  { assert (Hwithin : within 4 (repeat 4 (4 * m) ++ [3])) by (apply within_repeat; [lia | intros y [<-|[]]; lia]).
    repeat split; [lia | intros y Hin%Hwithin; lia | | intros y [<-|Hin%Hwithin]; lia].
    apply sorted_repeat; [intros y [<-|[]]; lia | easy]. }
  assert (Hcount : weigh large items = 4 * m + 1).
  { unfold items. cbn [weigh]. generalize (4 * m). intros n. induction n; simpl in *; lia. }
  enough (1 * weigh large items <= 2 * length (pack greedy 11 3 most items)) by lia.
  apply (weight_of_packing _ _ _ (pack_is_valid greedy 11 3 most items greedy_is_safe ltac:(lia) Hmost Hinstance)).
  intros bin [Hsum _]. enough (4 * weigh large bin <= 1 * sum bin + 0 * length bin) by lia.
  apply weigh_at_most. intros. unfold large. cases; lia.
Qed.

Theorem lower_at_3 : at_least mm 3 4 3.
Proof.
  intros m. set (items := repeat 6 (2 * S m) ++ repeat 4 (4 * S m) ++ repeat 3 (S m) ++ repeat 1 (2 * S m) ++ []).
  assert (H1 : within 3 (repeat 1 (2 * S m) ++ [])) by (apply within_repeat; [lia|easy]).
  pose proof (within_repeat 3 4 (S m) _ ltac:(lia) H1) as H3. pose proof (within_repeat 4 6 (4 * S m) _ ltac:(lia) H3) as H4.
  exists 11, items, (repeat [6; 4; 1] (2 * S m) ++ repeat [4; 4; 3] (S m)). rewrite app_length, !repeat_length.
  split; [split; [lia|split] | split; [split | split; [lia|]]].
  - apply sorted_repeat, sorted_repeat, sorted_repeat, sorted_repeat; easy.
  - apply (within_repeat 6 11 (2 * S m) _ ltac:(lia) H4).
  - (* Each size is as often in both. *)
    apply (Permutation_count_occ Nat.eq_dec). intros y.
    assert (Hsizes : forall x n, count_occ Nat.eq_dec (repeat x n) y = n * count_occ Nat.eq_dec [x] y).
    { induction n as [|n IH]; auto. change (repeat x (S n)) with ([x] ++ repeat x n). rewrite count_occ_app. lia. }
    assert (Hbins : forall bin n, count_occ Nat.eq_dec (concat (repeat bin n)) y = n * count_occ Nat.eq_dec bin y).
    { induction n as [|n IH]; auto. cbn [repeat concat]. rewrite count_occ_app. lia. }
    unfold items. rewrite concat_app, !count_occ_app, !Hbins, !Hsizes. cbn [count_occ]. repeat destruct (Nat.eq_dec _ y); lia.
  - apply Forall_app. split; apply Forall_forall; intros bin ->%repeat_spec; split; simpl; lia.
  - enough (Hneeds : needs 11 3 items (S m + (m + (2 * S m + 1)))) by (specialize (Hneeds _ (le_n _)); unfold mm; lia).
    set (fours := repeat 4 (4 * S m) ++ [3]).
    assert (Hsixes : repeat 6 m ++ (6 :: fours) ++ repeat 3 m = 6 :: repeat 6 m ++ fours ++ repeat 3 m).
    { change (6 :: fours) with ([6] ++ fours). now rewrite !app_assoc, <- repeat_cons. }
    replace items with (repeat 6 (S m) ++ (6 :: repeat 6 m ++ fours ++ repeat 3 m) ++ repeat 1 (2 * S m)).
    + apply six_and_two_ones. rewrite <- Hsixes. apply six_and_three; [|apply pairs_of_fours].
      intros y [->%repeat_spec | [<-|[]]]%in_app_or; lia.
    + unfold items, fours. replace (repeat 6 (2 * S m)) with (repeat 6 (S m) ++ repeat 6 (S m)) by (rewrite <- repeat_app; f_equal; lia).
      rewrite app_nil_r. change (6 :: repeat 6 m ++ ?rest) with (repeat 6 (S m) ++ rest). now rewrite <- !app_assoc.
Qed.
