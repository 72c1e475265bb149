(* A cut asks whether each regular bin with i heads of band a, and some tails of band b, has j tails. If one has not, take the
   first. Its first head h and its misfit t part the two bands, and ih + jt is above the capacity. *)
Require Export Bands.

Lemma without_one {A} (R : A -> A -> Prop) earlier x later : ForallOrdPairs R (earlier ++ x :: later) ->
  ForallOrdPairs R (earlier ++ later) /\ (forall y, In y earlier -> R y x) /\ forall y, In y later -> R x y.
Proof.
  induction earlier as [|y earlier IH]; simpl; inversion_clear 1 as [|? ? Hfirst Hothers].
  - now rewrite Forall_forall in Hfirst.
  - destruct (IH Hothers) as (? & ? & ?). apply Forall_app in Hfirst as [? []%Forall_cons_iff].
    repeat split; auto; [constructor; auto; now apply Forall_app | intros ? [<-|]; auto].
Qed.

Lemma first_or_none {A} (P : A -> Prop) all : (forall x, P x \/ ~ P x) ->
  (forall x, In x all -> ~ P x) \/ exists earlier x later, all = earlier ++ x :: later /\ P x /\ forall y, In y earlier -> ~ P y.
Proof.
  intros Hdecides. induction all as [|x all IH]; [now left|]. destruct (Hdecides x); [right; now exists [], x, all|].
  destruct IH as [Hnone | (earlier & y & later & -> & ? & ?)]; [left | right; exists (x :: earlier), y, later; repeat split; auto];
    intros ? [<-|]; auto.
Qed.

Section Cut.
Context `{setting}.
Variables (band_of : nat -> band) (known : case) (a b : band) (i j : N).
Hypotheses (Hbanding : is_banding band_of known) (Hmay : may_cut limit a b i j = true).

Definition has_fewer r := band_of (first r) = a /\ band_of (misfit r) = b /\ length (heads r) = i /\ 0 < length (tails r) < j.

Lemma has_fewer_or_not r : has_fewer r \/ ~ has_fewer r.
Proof.
  unfold has_fewer. destruct (same_band (band_of (first r)) a), (same_band (band_of (misfit r)) b); try tauto.
  destruct (Nat.eq_dec (length (heads r)) i), (lt_dec 0 (length (tails r))), (lt_dec (length (tails r)) j); tauto.
Qed.

Lemma has_more_tails r c : is_closed r -> ~ has_fewer r -> is_in_cell band_of r c -> is_in_cell band_of r (with_more_tails a b i j c).
Proof.
  intros Hclosed Henough Hin. destruct (bands_of_bin _ Hclosed Hin) as [Ha Hb]. unfold with_more_tails, has_fewer in *.
  destruct (same_band _ a) as [<-|]; auto. destruct (same_band _ b) as [<-|]; auto.
  destruct (N.eqb_spec (head_count c) i) as [<-|], (N.ltb_spec 0 (least_tails c)); auto.
  destruct Hin. split; auto. cbn [andb least_tails]. apply Nat.nlt_ge. intros Hfewer. apply Henough. repeat split; auto. lia.
Qed.

(** * The parted bands *)

Section Parted.
Variables h t : nat.
Hypotheses (Hh : h <= C /\ band_of h = a) (Ht : t <= C /\ band_of t = b) (Hmisfit : C < i * h + j * t).

Definition is_upper y := (index (band_of y) =? index a)%positive && (h <? y) || (index (band_of y) =? index b)%positive && (t <=? y).
Definition part_of y := part (is_upper y) (band_of y).

Ltac compare_bands :=
  repeat match goal with
  | |- context [(?x =? ?y)%positive] => destruct (Pos.eqb_spec x y)
  end; cases; cbn [andb orb part index].

Lemma parted_by_size y : is_early_head a (part_of y) = (h <? y) /\ is_late_tail b (part_of y) = (t <=? y).
Proof.
  apply andb_prop in Hmay as [Hlower%Pos.ltb_lt _].
  assert (Hrises : forall x z, x <= z -> rank band_of x <= rank band_of z) by eauto using ranks_rise.
  pose proof (Hrises h y). pose proof (Hrises y h). pose proof (Hrises t y). pose proof (Hrises y t).
  unfold rank in *. destruct Hh as [_ Ha], Ht as [_ Hb]. rewrite Ha, Hb in *. clear Hrises.
  unfold is_early_head, is_late_tail, part_of, is_upper.
  split; compare_bands; (apply Pos.leb_le || apply Pos.leb_gt); lia.
Qed.

Lemma is_a_part y : In (is_upper y) (parts_of a b (band_of y)).
Proof. unfold is_upper, parts_of. compare_bands; simpl; auto. Qed.

Lemma whole_of_part y : whole (part_of y) = band_of y.
Proof. unfold part_of. now destruct (band_of y), (is_upper y). Qed.

(** * What the cut says of sizes *)

Lemma least_loads : below (least_head_load D a b i j) (i * h) /\ below (least_tail_load D a b i j) (j * t) /\ below D (i * h + j * t).
Proof.
  destruct Hh as [[Hh_hi%(times i) Hh_lo]%(band_holds _ _ Hbanding) Ha], Ht as [[Ht_hi%(times j) Ht_lo]%(band_holds _ _ Hbanding) Hb].
  rewrite Ha, Hb in *. pose proof (times D Hmisfit). pose proof D_is_positive.
  repeat split; try apply below_max; auto using below_times; unfold below; [| |lia].
  - destruct (N.le_gt_cases D (j * hi b)); [|right; rewrite N2Nat.inj_sub, Nat.mul_sub_distr_r; nia]. lia.
  - destruct (N.le_gt_cases D (i * hi a)); [|right; rewrite N2Nat.inj_sub, Nat.mul_sub_distr_r; nia]. lia.
Qed.

(* As far as they go, heads and tails are paired off in the proportion of i to j. *)
Lemma lifted_are_above (heads tails : N) : below (size_of_lifted D a b i j heads tails) (heads * h + tails * t).
Proof.
  destruct least_loads as (Hheads & Htails & Hboth). apply below_divided.
  remember (heads * j)%N as u eqn:Hu. remember (tails * i)%N as v eqn:Hv.
  eapply below_more; [eapply below_add; [eapply below_add|]; eapply below_times; eassumption|].
  assert (Hof_heads : N.min u v + (u - v)%N = heads * j) by lia. assert (Hof_tails : N.min u v + (v - u)%N = tails * i) by lia.
  revert Hof_heads Hof_tails. generalize (N.min u v), (u - v)%N, (v - u)%N.
  intros both more_heads more_tails Hof_heads%(f_equal (mult (i * h))) Hof_tails%(f_equal (mult (j * t))). lia.
Qed.

Lemma lifted_size_below bin : sum bin <= C -> forall heads tails : N,
  below (lifted_size D a b i j heads tails (map part_of bin)) (heads * h + tails * t + sum bin).
Proof.
  induction bin as [|y bin IH]; rewrite ?sum_cons; intros Hsum heads tails.
  { eapply below_more; [apply lifted_are_above | lia]. }
  specialize (IH ltac:(lia)). cbn [map lifted_size]. destruct (parted_by_size y) as [-> ->].
  destruct (_ && _) eqn:Hhead; [|clear Hhead; destruct (_ && _) eqn:Htail].
  - apply andb_prop in Hhead as [Hy%Nat.ltb_lt _]. eapply below_more; [apply IH | lia].
  - apply andb_prop in Htail as [Hy%Nat.leb_le _]. eapply below_more; [apply IH | lia].
  - eapply below_more; [eapply below_add; [apply (band_holds _ _ Hbanding y) | apply IH]|]; lia.
Qed.

Lemma parted_banding : is_banding part_of (parted D a b i j known).
Proof.
  split.
  - intros y Hy. apply in_flat_map. exists (band_of y). split; [now apply Hbanding|]. apply (in_map (fun u => part u _)), is_a_part.
  - exact (band_holds _ _ Hbanding).
  - intros y z Hle. unfold rank, part_of. destruct (bands_rise _ _ Hbanding y z Hle) as [Hrises|Hsame].
    + left. unfold rank in Hrises. destruct (is_upper y), (is_upper z); cbn [part index]; lia.
    + unfold is_upper. rewrite Hsame. compare_bands; auto; lia.
  - intros bin Hsum. apply below_max; [|exact (lifted_size_below bin Hsum 0 0)].
    rewrite map_map, (map_ext _ _ whole_of_part). now apply Hbanding.
Qed.

(** * The cells of the other bins *)

Definition is_beside x y := (h <? y) = (h <? x) /\ (t <=? y) = (t <=? x).

Lemma in_one_part c x items : all_in band_of c items -> band_of x = c -> (forall y, In y items -> is_beside x y) ->
  all_in part_of (part_of x) items.
Proof.
  intros Hall Hx Hbeside y Hin. destruct (Hall y Hin) as [Hy Hc]. split; auto. unfold part_of, is_upper. rewrite Hc, Hx.
  now destruct (Hbeside y Hin) as [-> ->].
Qed.

Definition is_earlier r := ~ has_fewer r /\ (forall y, In y (heads r) -> h < y) /\ misfit r < t.
Definition is_later r := (forall y, In y (heads r) -> t <= y <= h) /\ forall y, In y (misfit r :: tails r) -> t <= y <= h.

Lemma in_parted_cell r c : t <= h -> is_closed r -> In c (cells known) -> is_in_cell band_of r c -> is_earlier r \/ is_later r ->
  exists d, In d (cells (parted D a b i j known)) /\ is_in_cell part_of r d.
Proof.
  intros Horder Hclosed Hc Hin Hside. destruct (bands_of_bin _ Hclosed Hin) as [Ha Hb].
  enough (exists d, In d (parted_cell a b i j c (is_upper (first r)) (is_upper (misfit r))) /\ is_in_cell part_of r d) as (d & Hd & Hin_d).
  { exists d. split; auto. apply in_flat_map. exists c. rewrite <- Ha, <- Hb. split; auto.
    do 2 (apply in_flat_map; eexists; split; [apply is_a_part|]). exact Hd. }
  pose proof (first_is_a_head _ Hclosed) as Hfirst. pose proof (tails_are_less _ Hclosed) as Hless.
  assert (Hsame_side : (forall y, In y (heads r) -> is_beside (first r) y) /\
    forall y, In y (misfit r :: tails r) -> is_beside (misfit r) y).
  { unfold is_beside. destruct Hside as [(_ & Hheads & Htails) | [Hheads Htails]]; split; intros y Hy.
    1, 3: pose proof (Hheads _ Hy); pose proof (Hheads _ Hfirst); cases; auto; lia.
    - destruct Hy as [<-|Hy%Hless]; cases; auto; lia.
    - pose proof (Htails _ Hy). pose proof (Htails _ (or_introl eq_refl)). cases; auto; lia. }
  assert (Hheads : all_in part_of (part_of (first r)) (heads r)).
  { apply in_one_part with (head_band c); auto using heads_in_band; apply Hsame_side. }
  assert (Htails : all_in part_of (part_of (misfit r)) (misfit r :: tails r)).
  { apply in_one_part with (tail_band c); auto using tails_in_band; apply Hsame_side. }
  unfold parted_cell. rewrite <- Ha, <- Hb. fold (part_of (first r)) (part_of (misfit r)).
  rewrite (proj1 (parted_by_size _)), (proj2 (parted_by_size _)). pose proof (has_sand _ _ _ Hin) as Hsand. rewrite <- Hb in Hsand.
  destruct Hside as [(Henough & Hearly & ?) | [Hlate Hlate_tails]].
  - specialize (Hearly _ Hfirst). cases; try lia. eexists. split; [now left|]. split; auto; [apply Hin | now apply has_more_tails].
  - specialize (Hlate _ Hfirst). specialize (Hlate_tails _ (or_introl eq_refl)). cases; try lia.
    eexists. split; [now left|]. split; auto; apply Hin.
Qed.
End Parted.

Lemma misfit_is_too_large r : is_closed r -> has_fewer r -> C < i * first r + j * misfit r.
Proof.
  intros [_ Hheads Htails [Hfull|Hshort]] (_ & _ & Hi & Hj).
  - apply andb_prop in Hmay as [_ Hplaces]. rewrite Hfull, N.leb_le in Hplaces. lia.
  - pose proof (sum_at_most _ _ (fun y Hin => proj2 (Hheads y Hin))).
    pose proof (sum_at_most _ _ (fun y Hin => Nat.lt_le_incl _ _ (Htails y Hin))). nia.
Qed.

Theorem some_child_describes regular : describes band_of known regular ->
  describes band_of (with_cells known (map (with_more_tails a b i j) (cells known))) regular \/
  exists finer earlier short later, regular = earlier ++ short :: later /\ describes finer (parted D a b i j known) (earlier ++ later).
Proof.
  intros Hdescribes. destruct (first_or_none has_fewer regular has_fewer_or_not) as [Hnone | (earlier & short & later & -> & Hfewer & Hfirst)].
  { left. apply describes_with_cells; auto. intros r c Hr Hclosed Hc Hin.
    exists (with_more_tails a b i j c). auto using in_map, has_more_tails. }
  right. destruct Hdescribes as [_ (Horder & Hearlier & Hlater)%without_one Hcells].
  destruct (Hcells short) as (Hclosed & c & _ & [Hheads Htails _ _ _]); auto with datatypes.
  pose proof (misfit_is_too_large _ Hclosed Hfewer) as Hmisfit. pose proof Hfewer as (Ha & Hb & _ & Hsome & _).
  assert (Hh : first short <= C /\ band_of (first short) = a) by (split; auto; apply Hheads, Hclosed).
  assert (Ht : misfit short <= C /\ band_of (misfit short) = b) by (split; auto; apply Htails; now left).
  exists (part_of (first short) (misfit short)), earlier, short, later. split; auto. split; auto using parted_banding.
  intros r Hr. destruct (Hcells r) as (Hr_closed & d & Hd & Hin); [rewrite in_app_iff in *; simpl; tauto|].
  split; auto. apply in_parted_cell with d; auto.
  - exact (proj1 (heads_are_between _ Hclosed _ (first_is_a_head _ Hclosed))).
  - apply in_app_or in Hr as [Hr|Hr]; [left | right].
    + (* The short bin has a tail, which lies between the two misfits. *)
      destruct (Hearlier r Hr) as [Hfalls Hrises]. repeat split; auto. pose proof (tails_are_less _ Hclosed) as Hless.
      destruct (tails short) as [|y ?]; [easy|]. specialize (Hless y (or_introl eq_refl)). specialize (Hrises y ltac:(simpl; auto)). lia.
    + destruct (Hlater r Hr) as [Hfalls Hrises], Hr_closed as [Hits_first Hbetween Hless _].
      specialize (Hfalls _ (first_is_a_head _ Hclosed)). pose proof (Hrises _ (or_introl eq_refl)). pose proof (Hbetween _ Hits_first).
      split; intros y Hy; [apply Hbetween in Hy; lia|]. specialize (Hrises y Hy). destruct Hy as [<-|Hy%Hless]; lia.
Qed.
End Cut.
