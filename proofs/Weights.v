(* Every upper bound here gives weights to the items. Nearly each bin of the algorithm weighs at least some amount, and no
   valid bin weighs more than the ratio times that. This file has the facts on lists and weights that all share. *)
Require Export Claims.
Arguments list_sum !l /.

(* Splits the goal at each comparison in it. *)
Ltac cases :=
  repeat match goal with
  | |- context [?a <? ?b] => destruct (Nat.ltb_spec a b)
  | |- context [?a <=? ?b] => destruct (Nat.leb_spec a b)
  end; cbn [Nat.b2n andb].

(* Multiplies both sides of an inequality, which lia cannot do by itself. *)
Lemma times factor {a b} : a <= b -> factor * a <= factor * b.
Proof. apply Nat.mul_le_mono_l. Qed.

Lemma cancel factor a b : 0 < factor -> factor * a <= factor * b -> a <= b.
Proof. intros Hpositive. now apply Nat.mul_le_mono_pos_l. Qed.

Lemma quotient_bounds a x : 0 < x -> a / x * x <= a < S (a / x) * x.
Proof. pose proof (Nat.div_mod a x). pose proof (Nat.mod_upper_bound a x). lia. Qed.

(** * Lists of sizes *)

Lemma sum_cons y items : sum (y :: items) = y + sum items.
Proof. reflexivity. Qed.

Lemma sum_at_most items top : (forall y, In y items -> y <= top) -> sum items <= length items * top.
Proof.
  induction items; intros Hall; auto.
  rewrite sum_cons. apply Nat.add_le_mono; auto with datatypes.
Qed.

Lemma sum_at_least items least : (forall y, In y items -> least <= y) -> length items * least <= sum items.
Proof.
  induction items; intros Hall; auto.
  rewrite sum_cons. apply Nat.add_le_mono; auto with datatypes.
Qed.

Lemma member_below_sum y items : In y items -> y <= sum items.
Proof.
  induction items as [|x items IH]; [easy|].
  rewrite sum_cons. intros [->|Hin%IH]; lia.
Qed.

Lemma sorted_app a b : sorted (a ++ b) <-> sorted a /\ sorted b /\ forall x y, In x a -> In y b -> y <= x.
Proof.
  induction a as [|head a IH]; simpl; [tauto|].
  rewrite IH. setoid_rewrite in_app_iff. firstorder (subst; auto).
Qed.

Lemma head_is_greatest {items y} : sorted items -> In y items -> y <= hd 0 items /\ In (hd 0 items) items.
Proof. destruct items; simpl; intuition (subst; auto). Qed.

Lemma tail_is_least {items y} : sorted items -> In y items -> last items 0 <= y /\ In (last items 0) items.
Proof.
  destruct items using rev_ind; [easy|].
  rewrite last_last, sorted_app, !in_app_iff. simpl. intuition (subst; auto).
Qed.

(** * Weights *)

Fixpoint weigh (w : nat -> nat) items :=
  match items with [] => 0 | y :: others => w y + weigh w others end.

Lemma weigh_app w a b : weigh w (a ++ b) = weigh w a + weigh w b.
Proof. induction a; simpl; lia. Qed.

Lemma weigh_permutation w {a b} : Permutation a b -> weigh w a = weigh w b.
Proof. induction 1; simpl; lia. Qed.

Lemma weigh_monotone v w items : (forall y, In y items -> v y <= w y) -> weigh v items <= weigh w items.
Proof. induction items; simpl; intros; auto using Nat.add_le_mono. Qed.

Lemma weigh_affine a d items : weigh (fun y => a * y + d) items = a * sum items + d * length items.
Proof.
  induction items as [|y items IH]; [simpl; lia|].
  rewrite sum_cons. cbn [weigh length]. lia.
Qed.

Lemma weigh_at_most w c a d items :
  (forall y, In y items -> c * w y <= a * y + d) -> c * weigh w items <= a * sum items + d * length items.
Proof.
  induction items as [|y items IH]; intros Heach; [simpl; lia|].
  specialize (IH ltac:(auto with datatypes)). specialize (Heach y (or_introl eq_refl)).
  rewrite sum_cons. cbn [weigh length]. lia.
Qed.

Lemma weigh_at_least w c a d items :
  (forall y, In y items -> a <= c * w y + d) -> length items * a <= c * weigh w items + length items * d.
Proof.
  induction items as [|y items IH]; intros Heach; [simpl; lia|].
  specialize (IH ltac:(auto with datatypes)). specialize (Heach y (or_introl eq_refl)).
  cbn [weigh length]. lia.
Qed.

(* If no valid bin weighs more than top/c, the items weigh at most that for each bin of a packing. *)
Lemma weight_of_packing w c top {C k items bins} : packing C k items bins ->
  (forall bin, fits C k bin -> c * weigh w bin <= top) -> c * weigh w items <= top * length bins.
Proof.
  intros [Hsame Hvalid] Htop. rewrite <- (weigh_permutation w Hsame). clear Hsame.
  induction Hvalid as [|bin bins Hfits%Htop]; simpl; [lia|]. rewrite weigh_app. lia.
Qed.

(* In halves of a bin: an item above 1/2 weighs a whole bin, and one above 1/3 half of one. *)
Definition halves C y := if C <? 2 * y then 2 else if C <? 3 * y then 1 else 0.

Lemma halves_of_packing {C k items bins} : packing C k items bins -> weigh (halves C) items <= 3 * length bins.
Proof.
  intros Hpacking. rewrite <- (Nat.mul_1_l (weigh _ _)). apply (weight_of_packing _ _ _ Hpacking).
  intros bin [Hsum _]. enough (S C * weigh (halves C) bin <= 4 * sum bin + 0 * length bin) by nia.
  apply weigh_at_most. intros. unfold halves. cases; lia.
Qed.
