(* Every claim, with its proof. The Makefile then asks Coq what this rests on, and the answer must be: nothing. *)
Require Import Certified LowerBounds TailsFirst ThreeItems.

Theorem verdict : claims.
Proof.
  constructor.
  - intros. split; apply pack_is_valid; auto.
  - exact mm_3_2.
  - exact mm_1_3515.
  - exact (conj mm_4_3 lower_at_3).
  - exact mm_17_12_at_4.
  - exact mm_35_24_at_5.
  - exact (conj mm_3_2_at_6 lower_at_6).
  - intros k Hk. split; [now apply mm_upper_from_7_to_42 | now apply lower_from_7].
  - intros k Hk. apply mm_by_fractions; auto using fractions_below_2; lia.
  - exact lower_near_2.
  - exact mm_tails_bound.
  - exact lower_from_7.
Qed.
