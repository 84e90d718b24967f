using JoinGen.Coordination.Terms;

namespace JoinGen.Coordination.Respect.Syntax;

/// <summary>The names that mean something in ReSpecT.</summary>
internal static class Vocabulary
{
    private static readonly Dictionary<string, string> GuardAliases = new()
    {
        ["req"] = "request",
        ["invocation"] = "request",
        ["inv"] = "request",
        ["pre"] = "request",
        ["resp"] = "response",
        ["completion"] = "response",
        ["compl"] = "response",
        ["post"] = "response",
        ["operation"] = "from_agent",
    };

    /// <summary>The primitive without its <c>u</c> or its <c>_s</c>, or null if the term is none.</summary>
    public static string? PrimitiveOf(Term term) => !term.IsCallable ? null : (term.Name, term.Arity) switch
    {
        ("out" or "in" or "rd" or "no" or "inp" or "rdp" or "nop" or "out_all" or "get" or "set", 1)
            or ("in_all" or "rd_all" or "no_all", 1 or 2) => term.Name,
        ("getEnv" or "setEnv", 2) => term.Name,
        ("uin" or "urd" or "uno" or "uinp" or "urdp" or "unop", 1) => term.Name.Substring(1),
        ("out_s" or "in_s" or "rd_s" or "no_s" or "inp_s" or "rdp_s" or "nop_s", 1 or 3) or ("get_s" or "set_s", 1) =>
            term.Name.Substring(0, term.Name.Length - 2),
        _ => null,
    };

    /// <summary>Whether an operation draws among all the matching tuples with equal chances.</summary>
    public static bool IsUniform(Term operation) => operation.Name[0] == 'u';

    public static bool IsEnvironmental(Term operation) => operation.Is("getEnv", 2) || operation.Is("setEnv", 2);

    /// <summary>Whether a script's own helper may take the place of an operation: TuCSoN's additions are no reserved words.</summary>
    public static bool MayBeHelper(Term operation) => PrimitiveOf(operation) is null || IsUniform(operation) || IsEnvironmental(operation);

    public static bool ChangesSpecification(Term operation) => operation.Name.EndsWith("_s", StringComparison.Ordinal);

    /// <summary>The tuple, template or list of an operation.</summary>
    public static Term SubjectOf(Term operation) =>
        operation.Arity == 3 ? Term.Of("reaction", operation.Items)
        : IsEnvironmental(operation) ? Term.Of("env", operation.Items)
        : operation[0];

    public static string GuardName(Term guard) => GuardAliases.TryGetValue(guard.Name, out string? name) ? name : guard.Name;

    public static bool IsGuard(Term guard) => guard.IsCallable && (GuardName(guard), guard.Arity) is ("before" or "after", 1)
        or ("request" or "response" or "success" or "failure" or "endo" or "exo" or "intra" or "inter" or "from_agent"
            or "from_tc" or "to_agent" or "to_tc"
            or "internal" or "link_in" or "link_out" or "from_env" or "to_env" or "true", 0);

    public static bool IsObservation(Term goal) =>
        goal.Arity == 1
            && goal.Name.Split('_') is ["current" or "event" or "start", "predicate" or "tuple" or "source" or "target" or "time"];

    public static bool IsControl(Term goal) =>
        goal.Is(",", 2) || goal.Is(";", 2) || goal.Is("->", 2) || goal.Is("\\+", 1) || goal.Is("not", 1);

    public static bool IsBuiltIn(Term goal) => Arithmetic.IsComparison(goal) || (goal.IsCallable && (goal.Name, goal.Arity) is
        ("true" or "fail" or "false" or "!", 0) or ("=" or "\\=" or "==" or "\\==" or "is" or "?", 2)
            or ("var" or "nonvar" or "atom" or "number" or "integer" or "compound" or "ground" or "call", 1));
}
