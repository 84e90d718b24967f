using JoinGen.Coordination.Reading;
using JoinGen.Coordination.Terms;

namespace JoinGen.Coordination.Bach.Syntax;

/// <summary>Reads a BachT agent, and checks that it is one.</summary>
internal static class BachSyntax
{
    public const int MostPrimitives = 100_000;

    public static readonly Dialect Dialect =
        new Dialect { HasHyphenatedNames = true }.With(600, "xfy", ";").With(700, "xfy", "||").With(800, "xfy", "+");

    /// <exception cref="ScriptException">The script is no agent.</exception>
    public static Term Read(Script script)
    {
        var reader = new TermReader(script, Dialect);
        Term agent = reader.IsAtEnd ? throw reader.Expected("an agent, such as tell(t)") : reader.ReadWhole();
        int primitives = 0;
        foreach (Term primitive in agent.Parts(IsComposition).Where(part => !IsComposition(part)))
        {
            if (primitive is not { Kind: TermKind.Compound, Arity: 1, Name: "tell" or "ask" or "get" or "nask" })
            {
                throw reader.Error(
                    primitive,
                    $"Expected tell, ask, get or nask with one token, not {TermPrinter.Print(primitive, Dialect)}",
                    ScriptErrors.Syntax);
            }

            if (primitive.Parts().FirstOrDefault(part => part.Kind == TermKind.Variable) is { } variable)
            {
                throw reader.Error(
                    variable,
                    $"A token has no variables, and '{variable.Name}' is one. Start it with a small letter, or put it in single quotes");
            }

            if (++primitives > MostPrimitives)
            {
                throw reader.Error(primitive, $"An agent may have {MostPrimitives} primitives", ScriptErrors.TooLarge);
            }
        }

        return agent;
    }

    public static bool IsComposition(Term term) => term is { Kind: TermKind.Compound, Arity: 2, Name: ";" or "||" or "+" };
}
