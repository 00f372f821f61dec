import shlex
import shutil
import sys
from pathlib import Path

from ..console import say
from ..flow_settings import quieten_prefect
from ..options import DEFAULT_STORE, StoreOption
from ..reports import show_run, show_sample
from . import START

GROUP = START


def demo(store: StoreOption = DEFAULT_STORE) -> None:
    """Grow a small knowledge base from the bundled sentences."""
    quieten_prefect()
    from ... import flows
    from ...kb.store import Store
    from ...pipeline.knowledge.why import strongest
    from ...pipeline.running.demo import demo_manifest

    manifest = demo_manifest(store)
    result = flows.run(manifest, store=store)
    show_run(result, beliefs=8)
    sample = result.sample
    if not sample:  # the demo has been run in this store before
        with Store(store).reading() as db:
            show_sample(sample := strongest(db, "learned_beliefs", 8), 8)
    program = (
        "kbread" if shutil.which("kbread") or Path(sys.argv[0]).name != "kbread" else shlex.quote(sys.argv[0])
    )
    option = "" if store == DEFAULT_STORE else f" --store {shlex.quote(str(store))}"
    say("\nNext, try")
    for belief in sample[:1]:
        say(f"  {program} why {shlex.quote(belief.subject_name)}{option}")
    say(f"  {program} parse 'Lego was founded by Ole Kirk Christiansen in 1932.'{option}")
    say(f"  {program} export --learned --out learned.csv{option}")
    say(f"For your own knowledge and text, start from a copy of {manifest}")
