(* The definitions, and the statements that the other files prove. This file is all that a reader must trust. *)
From Coq Require Export List Arith Lia Permutation.
Export ListNotations.
Notation sum := list_sum.

(** * Bin packing with capacity C and at most k items in a bin *)

(* The largest size comes first. *)
Fixpoint sorted (items : list nat) : Prop :=
  match items with
  | [] => True
  | head :: others => (forall y, In y others -> y <= head) /\ sorted others
  end.

Definition instance C items := 0 < C /\ sorted items /\ forall y, In y items -> y <= C.
Definition fits C k (bin : list nat) := sum bin <= C /\ length bin <= k.
Definition packing C k items bins := Permutation (concat bins) items /\ Forall (fits C k) bins.

(** * Max-Min and mm-tails *)

(* Whether a bin that is not empty takes the head, given that, the room and the free places. *)
Definition rule := nat -> nat -> nat -> bool.
Definition greedy : rule := fun head room _ => head <=? room.
Definition tails_first : rule := fun head room places => head * places <=? room.

(* What a bin gets after its first item, and the items that are left. It closes when it is full or the tail does not fit. *)
Fixpoint fill (takes_head : rule) places room items : list nat * list nat :=
  match places, items with
  | S fewer, head :: others =>
      let tail := last items 0 in
      if room <? tail then ([], items)
      else if takes_head head room places then
        let (bin, rest) := fill takes_head fewer (room - head) others in (head :: bin, rest)
      else
        let (bin, rest) := fill takes_head fewer (room - tail) (removelast items) in (tail :: bin, rest)
  | _, _ => ([], items)
  end.

(* Each bin starts with the head. There are at most as many bins as items. *)
Fixpoint pack takes_head C k most_bins items : list (list nat) :=
  match most_bins, items with
  | S fewer, head :: others =>
      let (bin, rest) := fill takes_head (k - 1) (C - head) others in
      (head :: bin) :: pack takes_head C k fewer rest
  | _, _ => []
  end.

Definition mm C k items := pack greedy C k (length items) items.
Definition mm_tails C k items := pack tails_first C k (length items) items.

Example mm_without_k : mm 10 7 [7;6;5;4;3;2;1] = [[7;1;2]; [6;3]; [5;4]] := eq_refl.
Example mm_with_k_2 : mm 10 2 [7;6;5;4;3;2;1] = [[7;1]; [6;2]; [5;4]; [3]] := eq_refl.

(** * Ratios *)

Definition algorithm := nat -> nat -> list nat -> list (list nat).

(* It uses at most p/q times the bins of any packing, plus c. *)
Definition at_most (algo : algorithm) k p q c := forall C items bins,
  instance C items -> packing C k items bins ->
  q * length (algo C k items) <= p * length bins + q * c.

(* The same where k is too large to matter. *)
Definition at_most_without_k (algo : algorithm) p q c := forall C k items bins,
  length items < k -> instance C items -> packing C k items bins ->
  q * length (algo C k items) <= p * length bins + q * c.

(* On instances as large as you like, it uses at least p/q times the bins of some packing. *)
Definition at_least (algo : algorithm) k p q := forall m, exists C items bins,
  instance C items /\ packing C k items bins /\ m <= length bins /\
  p * length bins <= q * length (algo C k items).

(* Its asymptotic ratio is p/q. *)
Definition exactly algo k p q := (exists c, at_most algo k p q c) /\ at_least algo k p q.

(** * The claims *)

Record claims : Prop := {
  both_pack_validly : forall C k items, 1 <= k -> instance C items ->
    packing C k items (mm C k items) /\ packing C k items (mm_tails C k items);

  (* Theorem 1 of Fujiwara, Atsumi and Yamamoto, and a better ratio with a larger constant. *)
  mm_without_k_3_2 : at_most_without_k mm 3 2 1;
  mm_without_k_1_3515 : exists c, at_most_without_k mm 2703 2000 c;

  mm_at_3 : at_most mm 3 4 3 1 /\ at_least mm 3 4 3;
  mm_at_4 : exists c, at_most mm 4 17 12 c;
  mm_at_5 : exists c, at_most mm 5 35 24 c;
  mm_at_6 : exactly mm 6 3 2;
  (* That is 83/42 - 3/k. *)
  mm_from_7_to_42 : forall k, 7 <= k <= 42 -> exactly mm k (83 * k - 126) (42 * k);
  (* The ratio is never above 2, and comes within any 1/n of it. *)
  mm_up_to_2 : forall k, 3 <= k -> at_most mm k 2 1 (k * k + k + 2);
  mm_tends_to_2 : forall n, exists large, forall k, large <= k -> at_least mm k (2 * n - 1) n;

  (* From k = 12 on, this is below Max-Min's ratio. *)
  mm_tails_below_7_4 : forall k, 3 <= k -> at_most mm_tails k (7 * k - 12) (4 * k - 6) k;
  mm_from_7 : forall k, 7 <= k -> at_least mm k (83 * k - 126) (42 * k);
}.
