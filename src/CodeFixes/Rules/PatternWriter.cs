using JoinGen.CodeFixes.Editing;
using JoinGen.Model.Binding;
using JoinGen.Model.Rules;

namespace JoinGen.CodeFixes.Rules;

/// <summary>Writes a pattern of the model as a user would.</summary>
internal sealed class PatternWriter(ShortNames names)
{
    public string Write(Pattern pattern) => pattern switch
    {
        VariablePattern variable => Symbols.Escape(variable.Name),
        ConstantPattern constant => Relation(constant.Operator) + names.Constant(constant.Code),
        MemberPattern member => $"{Relation(member.Operator)}this.{Symbols.Escape(member.Member.Name)}{member.Member.Path}",
        TypePattern test => names.Type(test.Type.Identity),
        AndPattern both => WriteAll([.. both.Conjuncts()]),
        OrPattern either => $"{Write(either.Left)} or {Write(either.Right)}",
        NotPattern { Operand: AndPattern or OrPattern } negation => $"not ({Write(negation.Operand)})",
        NotPattern negation => $"not {Write(negation.Operand)}",

        // Parentheses around one pattern would only group it.
        PartsPattern { IsPositional: true } whole =>
            $"({string.Join(", ", whole.Parts.Select(part => Write(part.Pattern)))}){(whole.Parts.Count == 1 ? " _" : "")}",
        PartsPattern { Parts.Count: 0 } => "{ }",
        PartsPattern whole =>
            $"{{ {string.Join(", ", whole.Parts.Select(part => $"{Symbols.Escape(part.Name)}: {Write(part.Pattern)}"))} }}",
        ListPattern list => $"[{string.Join(", ", list.Items.Select((item, i) => i == list.Slice ? WriteSlice(item) : Write(item)))}]",
        _ => "_",
    };

    private static string Relation(string relation) => relation == "==" ? "" : relation + " ";

    private string WriteSlice(Pattern slice) => slice is AnyPattern ? ".." : $".. {Write(slice)}";

    private string WriteAll(Pattern[] conjuncts) => conjuncts.Length == 0 ? "_" : string.Concat(conjuncts.Select((pattern, i) =>
    {
        string separator = i == 0 ? "" : (conjuncts[i - 1], pattern) switch
        {
            (TypePattern, PartsPattern { IsPositional: true }) => "",
            (TypePattern, PartsPattern or VariablePattern) or (PartsPattern { IsPositional: false } or ListPattern, VariablePattern) => " ",
            _ => " and ",
        };
        return separator + (pattern is OrPattern && conjuncts.Length > 1 ? $"({Write(pattern)})" : Write(pattern));
    }));
}
