(* The terms in which a certificate is proved sound: what it means that a node of the tree describes a packing. *)
Require Export Checker LoneItems.
Coercion N.to_nat : N >-> nat.

(* The checker has the capacity D, and the instance has C. Either the limit is k, or k is out of reach. *)
Class setting := {
  limit : option nat; D : N; C : nat; k : nat;
  C_is_positive : 0 < C; D_is_positive : 0 < D; limit_is_k : limit = Some k \/ limit = None
}.

(* A closed bin starts with [first], which is one of its heads. [misfit] is the tail when it closes. *)
Record closed_bin := { first : nat; heads : list nat; tails : list nat; misfit : nat }.
Definition contents r := heads r ++ tails r.

(* Heads fall and tails rise. *)
Definition before r s := (forall y, In y (heads r) -> first s < y) /\ forall y, In y (misfit s :: tails s) -> misfit r <= y.

Section Bands.
Context `{setting}.

(** * Sizes on the two scales *)

Definition below (s : N) y := s = 0%N \/ s * C < D * y.

Lemma below_add {s t x y} : below s x -> below t y -> below (s + t) (x + y).
Proof. intros [->|] [->|]; unfold below; lia. Qed.

Lemma below_times (n : N) {s y} : below s y -> below (n * s) (n * y).
Proof. intros [->|Hbelow]; unfold below; [lia|]. destruct (N.eq_dec n 0) as [->|]; [now left | right; apply (times n) in Hbelow; lia]. Qed.

Lemma below_max s t y : below s y -> below t y -> below (N.max s t) y.
Proof. now apply (N.max_case s t (fun m => _ -> _ -> below m y)). Qed.

Lemma below_more s x y : below s x -> x <= y -> below s y.
Proof. intros [|] Hle%(times D); unfold below; lia. Qed.

Lemma below_divided s (m : N) y : below s (m * y) -> below (s / m) y.
Proof.
  destruct (N.eq_dec m 0) as [->|Hm]; [left; now destruct s|]. intros [->|Hbelow]; [now left|right].
  pose proof (N.mul_div_le s m Hm) as Hquotient. revert Hquotient. generalize (s / m)%N. intros quotient Hquotient.
  apply (Nat.mul_lt_mono_pos_l m); [lia|]. pose proof (@times C (m * quotient) s ltac:(lia)). lia.
Qed.

Lemma below_capacity s y : below s y -> y <= C -> (s < D)%N.
Proof. pose proof D_is_positive. intros [|] Hfits%(times D); nia. Qed.

(** * The band of each item *)

Variable band_of : nat -> band.
Definition rank y := Pos.to_nat (index (band_of y)).

Definition is_inside b y := D * y <= hi b * C /\ below (lo b) y.

Record is_banding known : Prop := {
  band_is_known : forall y, y <= C -> In (band_of y) (bands known);
  band_holds : forall y, y <= C -> is_inside (band_of y) y;
  bands_rise : forall y z, y <= z -> rank y < rank z \/ band_of y = band_of z;
  size_is_least : forall bin, sum bin <= C -> below (least_size known (map band_of bin)) (sum bin)
}.

Lemma ranks_rise {known y z} : is_banding known -> y <= z -> rank y <= rank z.
Proof. intros Hbanding [|Hsame]%(bands_rise _ Hbanding); [|unfold rank; rewrite Hsame]; lia. Qed.

Lemma lower_ends_below bin : (forall y, y <= C -> is_inside (band_of y) y) -> sum bin <= C ->
  below (add_up lo (map band_of bin)) (sum bin).
Proof.
  intros Hinside. induction bin as [|y bin IH]; [now left|]. rewrite sum_cons. intros Hsum.
  apply below_add; [apply Hinside | apply IH]; lia.
Qed.

(** * Regular bins *)

Definition all_in b items := forall y, In y items -> y <= C /\ band_of y = b.

Record is_closed r : Prop := {
  first_is_a_head : In (first r) (heads r);
  heads_are_between : forall y, In y (heads r) -> misfit r <= y <= first r;
  tails_are_less : forall y, In y (tails r) -> y < misfit r;
  is_full_or_short : limit = Some (length (heads r) + length (tails r)) \/ C < sum (heads r) + sum (tails r) + misfit r
}.

Record is_in_cell r c : Prop := {
  heads_in_band : all_in (head_band c) (heads r);
  tails_in_band : all_in (tail_band c) (misfit r :: tails r);
  has_heads : length (heads r) = head_count c;
  has_tails : least_tails c <= length (tails r);
  has_sand : filled c = 0%N \/ lo (tail_band c) = 0%N /\ C * filled c <= D * sum (tails r)
}.

Lemma bands_of_bin {r c} : is_closed r -> is_in_cell r c -> band_of (first r) = head_band c /\ band_of (misfit r) = tail_band c.
Proof. intros [Hfirst] [Hheads Htails]. split; [now apply Hheads | apply Htails; now left]. Qed.

Record describes known regular : Prop := {
  banding : is_banding known;
  in_order : ForallOrdPairs before regular;
  in_cells : forall r, In r regular -> is_closed r /\ exists c, In c (cells known) /\ is_in_cell r c
}.

Lemma describes_with_cells known regular new_cells : describes known regular ->
  (forall r c, In r regular -> is_closed r -> In c (cells known) -> is_in_cell r c -> exists d, In d new_cells /\ is_in_cell r d) ->
  describes (with_cells known new_cells) regular.
Proof.
  intros [[] Horder Hcells] Hnew. split; [now split | easy |].
  intros r Hr. destruct (Hcells r Hr) as (Hclosed & c & Hc & Hin). eauto.
Qed.
End Bands.

(* The regular bins hold some of the items. *)
Definition are_among regular items := forall w, weigh w (flat_map contents regular) <= weigh w items.
