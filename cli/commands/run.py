from ..flow_settings import quieten_prefect
from ..options import ManifestArgument, ManifestStoreOption
from ..reports import show_run
from . import START

GROUP = START


def run(manifest: ManifestArgument, store: ManifestStoreOption = None) -> None:
    """Ingest, train and read as a manifest says, in one Prefect flow."""
    quieten_prefect()
    from ... import flows

    show_run(flows.run(manifest, store=store), beliefs=5)
