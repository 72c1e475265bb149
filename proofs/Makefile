# `make` checks every claim of Claims.v. It needs Coq 8.16, which is Debian's `coq`, and Python 3.
SOURCES := $(sort $(wildcard *.v) Certificates.v)
.DELETE_ON_ERROR:
.PHONY: check clean

# Coq lists each axiom and each admitted step that the verdict rests on.
check: Verdict.vo
	! grep -nwE 'Admitted|admit|Axioms?|Parameters?|Conjectures?' $(SOURCES)
	echo 'Require Import Claims Verdict. Check verdict : claims. Print Assumptions verdict.' | coqtop -quiet > verdict.log 2>&1
	grep 'Closed under the global context' verdict.log && ! grep Error verdict.log || { cat verdict.log; false; }

%.vo: %.v
	coqc -noglob $<

Certificates.v: certificates.py $(wildcard ../datasets/certificates/upper/*.json)
	python3 certificates.py > $@

.depends: $(SOURCES)
	coqdep -Q . '' $(SOURCES) > $@

clean:
	rm -f Certificates.v .depends verdict.log *.vo *.vok *.vos .*.aux .*.cache

-include .depends
