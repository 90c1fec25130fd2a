/**
 * The Python program that serves an ASE calculator. Its first line of input is the user's code, and each later one a
 * structure. Whatever the calculator prints goes to standard error, so that it cannot mix with the replies.
 */
export const ASE_SERVER: string = `
import ast, json, os, signal, sys, traceback
signal.signal(signal.SIGINT, signal.SIG_IGN)
replies = os.fdopen(os.dup(1), "w")
os.dup2(2, 1)
calculator = atoms = key = None

def create(code):
    tree, names = ast.parse(code), {"__name__": "__main__"}
    last = tree.body.pop() if tree.body and isinstance(tree.body[-1], ast.Expr) else None
    exec(compile(tree, "<code>", "exec"), names)
    made = eval(compile(ast.Expression(last.value), "<code>", "eval"), names) if last else names.get("calculator", names.get("calc"))
    if isinstance(made, type) or not hasattr(made, "get_potential_energy"):
        raise TypeError("the code must end with a calculator, such as EMT()")
    return made

def compute(request):
    global atoms, key
    import numpy
    from ase import Atoms
    if request["fixed"] != key:
        key = request["fixed"]
        atoms = Atoms(symbols=key["species"], pbc=key["pbc"])
        if key["charge"]:
            atoms.info["charge"] = key["charge"]
        for name, values in key["columns"].items():
            atoms.set_array(name, numpy.array(values))
        atoms.calc = calculator
    atoms.set_cell(numpy.reshape(request["cell"] or [0] * 9, (3, 3)))
    atoms.set_positions(numpy.reshape(request["positions"], (-1, 3)))
    reply = {}
    if request["stress"]:
        reply["strainDerivative"] = (atoms.get_stress() * atoms.get_volume()).tolist()
    if request["forces"]:
        reply["forces"] = atoms.get_forces().ravel().tolist()
    atoms.get_potential_energy()
    reply["energy"] = float(calculator.results.get("free_energy", atoms.get_potential_energy()))
    return reply

for line in sys.stdin:
    try:
        request = json.loads(line)
        if isinstance(request, str):
            calculator, reply = create(request), "{}"
        else:
            reply = json.dumps(compute(request), allow_nan=False)
    except Exception as error:
        key = None
        reply = json.dumps({"error": "".join(traceback.format_exception_only(type(error), error)).strip()})
    print(reply, file=replies, flush=True)
`;
