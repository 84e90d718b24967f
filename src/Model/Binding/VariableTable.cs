using JoinGen.Model.Rules;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Text;

namespace JoinGen.Model.Binding;

/// <summary>Collects where a rule's variables stand, then works out what each means.</summary>
internal sealed class VariableTable(RuleScope scope)
{
    private readonly List<Use> uses = [];

    public bool Contains(string name) => uses.Exists(use => use.Name == name);

    /// <summary>Notes a variable in an atom.</summary>
    /// <param name="name">Its name.</param>
    /// <param name="type">The type of the value that it stands for.</param>
    /// <param name="atom">The atom's index.</param>
    /// <param name="span">Where it is written.</param>
    /// <param name="collects">Whether it gathers the values of a group.</param>
    /// <param name="isBare">Whether nothing but its name says that it is a variable.</param>
    public void Add(string name, ITypeSymbol type, int atom, TextSpan span, bool collects, bool isBare) =>
        uses.Add(new Use(name, type, atom, span, collects, isBare));

    public IEnumerable<Variable> Resolve(IReadOnlyList<Atom> atoms, ICollection<string> inGuard)
    {
        foreach (IGrouping<string, Use> variable in uses.GroupBy(use => use.Name))
        {
            Use first = variable.First();
            int[] standsIn = [.. variable.Select(use => use.Atom).Distinct()];
            bool isNeeded = scope.Parameter(first.Name) is not null || inGuard.Contains(first.Name);
            bool isDelay = atoms[first.Atom].Delay?.Member is { Kind: MemberKind.Variable } delay && delay.Name == first.Name;
            if (!isNeeded && !isDelay && first.IsBare && variable.Count() == 1)
            {
                throw Lone(first, atoms[first.Atom].Size is not null);
            }

            bool collects = variable.Any(use => use.Collects);
            if (collects && standsIn.Length > 1)
            {
                throw new PatternException(
                    ProblemKind.InvalidAtom,
                    variable.Last().Span,
                    $"'{first.Name}' collects the values of a group, so it cannot stand in another atom. Join on a second variable");
            }

            if (!collects
                && !standsIn.Any(atom => atoms[atom].IsRequired)
                && (isNeeded || standsIn.Length > 1 || atoms[first.Atom].Size is not null))
            {
                throw new PatternException(
                    ProblemKind.InvalidAtom,
                    first.Span,
                    $"'{first.Name}' has no value, since it stands only in an absence or in a group that may be empty. "
                    + "Bind it in another atom, or write '_'");
            }

            yield return new Variable(first.Name, scope.Types.NameOf(CommonType(variable)), [.. standsIn], collects);
        }
    }

    private ITypeSymbol CommonType(IEnumerable<Use> variable)
    {
        if (variable.FirstOrDefault(wide => variable.All(use => scope.Types.Converts(use.Type, wide.Type))) is { } widest)
        {
            return widest.Type;
        }

        Use first = variable.First();
        Use other = variable.First(use => !scope.Types.Converts(use.Type, first.Type));
        throw new PatternException(
            ProblemKind.ArgumentType,
            other.Span,
            $"'{first.Name}' is '{scope.Types.NameOf(first.Type).Display}' in one place and '{scope.Types.NameOf(other.Type).Display}' "
            + "here, so its values cannot be compared. Use two variables and a guard");
    }

    private PatternException Lone(Use use, bool isInGroup)
    {
        IEnumerable<string> unbound = scope.Method.Parameters.Select(parameter => parameter.Name).Where(name => !Contains(name));
        string? nearest = Spelling.Nearest(
            use.Name,
            unbound.Concat(uses.Where(other => other.Atom != use.Atom).Select(other => other.Name)))
            ?? Spelling.Nearest(use.Name, use.Name.Length > 2 && char.IsUpper(use.Name[0]) ? scope.TypesInScope() : [])
            ?? (scope.FindMember(use.Name) is null ? null : "this." + use.Name)
            ?? (use.Type.Unwrapped() is { TypeKind: TypeKind.Enum } choices && !choices.GetMembers(use.Name).IsEmpty
                ? $"{choices.Name}.{use.Name}"
                : null);
        string type = scope.Types.NameOf(use.Type).Code;
        return new PatternException(
            ProblemKind.UnknownVariable,
            use.Span,
            $"'{use.Name}' is not a parameter of '{scope.Method.Name}', a constant or a type, and occurs only once. "
            + $"{Spelling.Suggest(nearest, "Add the parameter, or write '_'")}",
            new Remedy(
                nearest,
                $"{(isInGroup ? $"global::System.Collections.Generic.IReadOnlyList<{type}>" : type)} {Symbols.Escape(use.Name)}"));
    }

    private sealed record Use(string Name, ITypeSymbol Type, int Atom, TextSpan Span, bool Collects, bool IsBare);
}
