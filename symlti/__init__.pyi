# The public names. `__init__.py` reads this list, and imports each topic when it is first used.

from .analysis.classical.figures import (
    bandwidth as bandwidth,
    damping as damping,
    error_constants as error_constants,
)
from .analysis.classical.margins import margins as margins
from .analysis.classical.nyquist import nyquist as nyquist
from .analysis.classical.root_locus import root_locus as root_locus
from .analysis.classical.specifications import (
    has_margins as has_margins,
    has_poles_in as has_poles_in,
    is_minimum_phase as is_minimum_phase,
)
from .analysis.classical.step_info import step_info as step_info
from .analysis.equations.gramians import gram as gram
from .analysis.equations.lyapunov import (
    dlyap as dlyap,
    is_positive_definite as is_positive_definite,
    lyap as lyap,
)
from .analysis.forms.companion import (
    brunovsky_form as brunovsky_form,
    controllable_form as controllable_form,
    observable_form as observable_form,
)
from .analysis.forms.decompositions import (
    controllable_decomposition as controllable_decomposition,
    kalman_decomposition as kalman_decomposition,
    observable_decomposition as observable_decomposition,
)
from .analysis.forms.indices import (
    controllability_indices as controllability_indices,
    observability_indices as observability_indices,
)
from .analysis.forms.invariant_subspaces import (
    controllable_subspace as controllable_subspace,
    uncontrollable_modes as uncontrollable_modes,
    unobservable_modes as unobservable_modes,
    unobservable_subspace as unobservable_subspace,
)
from .analysis.forms.modal import modal_form as modal_form
from .analysis.frequency.final_values import dcgain as dcgain, steady_state as steady_state
from .analysis.frequency.frequency_response import (
    FrequencyResponse as FrequencyResponse,
    frequency_response as frequency_response,
    partial_fractions as partial_fractions,
)
from .analysis.frequency.residues import residues as residues
from .analysis.matrices.matrix_polynomials import (
    minimal_polynomial as minimal_polynomial,
    resolvent as resolvent,
)
from .analysis.matrices.semidefinite import is_positive_semidefinite as is_positive_semidefinite
from .analysis.matrices.singular import singular_values as singular_values, svd as svd
from .analysis.matrices.subspaces import subspaces as subspaces
from .analysis.matrices.sylvester import sylvester as sylvester
from .analysis.norms.system_norms import has_norm_below as has_norm_below, norm as norm
from .analysis.realization.coordinates import dual as dual, transform as transform
from .analysis.realization.markov import (
    hankel as hankel,
    ho_kalman as ho_kalman,
    markov_parameters as markov_parameters,
)
from .analysis.realization.minimal import (
    mcmillan_degree as mcmillan_degree,
    minreal as minreal,
    relative_degree as relative_degree,
    tf2ss as tf2ss,
)
from .analysis.realization.poles_zeros import poles as poles, zeros as zeros
from .analysis.realization.similarity import similarity as similarity
from .analysis.realization.smith import bezout as bezout, smith_mcmillan as smith_mcmillan
from .analysis.stability.internal_stability import (
    is_internally_stable as is_internally_stable,
    is_well_posed as is_well_posed,
)
from .analysis.stability.stable import (
    is_bibo_stable as is_bibo_stable,
    is_coprime as is_coprime,
    is_detectable as is_detectable,
    is_hurwitz as is_hurwitz,
    is_lyapunov_stable as is_lyapunov_stable,
    is_schur as is_schur,
    is_stabilizable as is_stabilizable,
    is_stable as is_stable,
)
from .analysis.structure.controllability import (
    charpoly as charpoly,
    ctrb as ctrb,
    is_constructable as is_constructable,
    is_controllable as is_controllable,
    is_minimal as is_minimal,
    is_observable as is_observable,
    is_output_controllable as is_output_controllable,
    is_reachable as is_reachable,
    obsv as obsv,
    rank as rank,
)
from .analysis.tables.routh_jury import jury as jury, root_counts as root_counts, routh as routh
from .analysis.time.delays import pade as pade
from .analysis.time.reconstruction import (
    BlockingInput as BlockingInput,
    blocking_input as blocking_input,
    from_impulse_response as from_impulse_response,
    initial_state as initial_state,
)
from .analysis.time.responses import (
    Response as Response,
    impulse_response as impulse_response,
    response as response,
    step_response as step_response,
)
from .analysis.time.sampling import c2d as c2d
from .analysis.time.steering import steering_input as steering_input
from .analysis.time.transition import transition_matrix as transition_matrix
from .design.decoupling.decouple import decouple as decouple, is_decouplable as is_decouplable
from .design.observers.observer import (
    compensator as compensator,
    observer as observer,
    observer_gain as observer_gain,
    reduced_observer as reduced_observer,
)
from .design.optimal.factorization import spectral_factor as spectral_factor
from .design.optimal.regulators import care as care, dare as dare, lqe as lqe, lqr as lqr
from .design.placement.place import (
    acker as acker,
    has_poles as has_poles,
    is_assignable as is_assignable,
    place as place,
)
from .design.placement.stabilizing import deadbeat as deadbeat, stabilize as stabilize
from .design.regulation.closed_loops import (
    observer_loop as observer_loop,
    state_feedback as state_feedback,
)
from .design.regulation.regulator import regulator as regulator
from .design.regulation.tracking import (
    disturbance_gain as disturbance_gain,
    reference_gain as reference_gain,
    with_integrator as with_integrator,
)
from .design.youla.controllers import coprime_factors as coprime_factors, youla as youla
from .errors import (
    AssumptionWarning as AssumptionWarning,
    InputError as InputError,
    LimitError as LimitError,
    NoSolutionError as NoSolutionError,
    SymltiError as SymltiError,
    UndecidedError as UndecidedError,
)
from .logic import Cases as Cases, Condition as Condition, Verdict as Verdict, sweep as sweep
from .logic.results.stated import condition as condition
from .marking.check import check as check
from .marking.course import grade as grade, write_sheets as write_sheets
from .marking.questions import Question as Question, question as question
from .modelling.equilibria import equilibria as equilibria
from .modelling.linearize import linearize as linearize
from .modelling.ode import from_ode as from_ode, second_order as second_order
from .plots.entry import bode as bode, plot as plot
from .report.derivation import Derivation as Derivation
from .report.derive import derive as derive
from .report.handouts import handout as handout
from .report.reading import evalf as evalf, latex as latex
from .runtime import time_limit as time_limit
from .scripts.loading import load as load
from .systems.building import ss as ss, tf as tf, zpk as zpk
from .systems.connections import (
    append as append,
    feedback as feedback,
    parallel as parallel,
    series as series,
)
from .systems.models import StateSpace as StateSpace, TransferFunction as TransferFunction
from .variables import k as k, s as s, t as t, z as z

__version__: str
