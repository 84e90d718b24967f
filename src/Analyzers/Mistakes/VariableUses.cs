using JoinGen.Analyzers.Flow;
using JoinGen.Model.Binding;
using JoinGen.Model.Rules;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Text;

namespace JoinGen.Analyzers.Mistakes;

/// <summary>Names in a pattern that compile, and mean something else than their author thinks.</summary>
internal static class VariableUses
{
    public static IEnumerable<Diagnostic> Find(ClassFlow flow) =>
        flow.Bound.Rules.SelectMany<BoundRule, Diagnostic?>(rule =>
        [
            .. rule.Model.Variables.Select(variable => KeyByIdentity(flow, rule, variable)),
            .. rule.Model.Variables.Select(variable => LostConstant(flow, rule, variable)),
            .. Enumerable.Range(0, rule.Model.Atoms.Count).Select(atom => Swapped(flow, rule, atom)),
            .. Uncollected(flow.Bound, rule),
            ClosingToken(flow, rule),
        ]).OfType<Diagnostic>();

    /// <summary>JG2017: the parameter is tested as the type of each single message.</summary>
    public static IEnumerable<Diagnostic> Uncollected(BoundClass bound, BoundRule rule)
    {
        foreach (Atom atom in rule.Model.Atoms.Where(atom => atom.Size is not null && atom.Channel < bound.Channels.Count))
        {
            for (int position = 0; position < atom.Arguments.Count; position++)
            {
                string? name = atom.Arguments[position].SelfAndParts().OfType<VariablePattern>().FirstOrDefault()?.Name;
                if (rule.Method.Parameters.FirstOrDefault(parameter => parameter.Name == name) is { } parameter
                    && GroupParameters.ItemMeant(
                        parameter,
                        bound.Channels[atom.Channel].Parameters[position].Type,
                        bound.Types) is { } item)
                {
                    SemanticModel model = bound.Types.Compilation.GetSemanticModel(parameter.Locations[0].SourceTree!);
                    yield return Finding.Of(
                        Warnings.Uncollected,
                        parameter.Locations[0],
                        parameter.Name,
                        GroupParameters.Advice(parameter, item, bound.Types))
                        .With(GroupParameters.Retype(parameter, item, model));
                }
            }
        }
    }

    /// <summary>JG2016: equal contents do not join.</summary>
    private static Diagnostic? KeyByIdentity(ClassFlow flow, BoundRule rule, Variable variable)
    {
        if (variable.Atoms.Count < 2 || Report.SpansOf(rule, variable.Name).ToArray() is not [var first, ..])
        {
            return null;
        }

        ITypeSymbol type = flow.Bound.Types[variable.Type].Unwrapped();
        bool isSequence = type is IArrayTypeSymbol
            || MutableTypes.Contains(type)
            || type.Name is "ImmutableArray" or "Memory" or "ReadOnlyMemory" or "ArraySegment";
        if (!isSequence && !IsDataWithoutEquals(type))
        {
            return null;
        }

        Diagnostic found = Finding.Of(
            Warnings.KeyByIdentity,
            rule.Source.Locate(first),
            variable.Name,
            $"'{variable.Type.Display}' is compared by reference, so two values of '{variable.Name}' with equal contents do not join. "
            + "Use a string, a number or a record as the key");
        return isSequence ? found : found.AsSuggestion();
    }

    /// <summary>A class with behaviour, such as a connection, is usually meant to be compared by reference.</summary>
    private static bool IsDataWithoutEquals(ITypeSymbol type) =>
        type is { TypeKind: TypeKind.Class, IsRecord: false, IsAbstract: false, BaseType.SpecialType: SpecialType.System_Object }
        && type.GetMembers().Any(member => member is IPropertySymbol or IFieldSymbol)
        && !type.GetMembers().Any(member => member is IMethodSymbol { MethodKind: MethodKind.Ordinary, Name: not "ToString" });

    /// <summary>JG2020: a constant has been renamed, and its old name now joins on any value.</summary>
    private static Diagnostic? LostConstant(ClassFlow flow, BoundRule rule, Variable variable)
    {
        bool isUsed = rule.Method.Parameters.Any(parameter => parameter.Name == variable.Name)
            || rule.Model.Guard?.Variables.Any(used => used.Name == variable.Name) == true;
        TextSpan[] spans = isUsed || !char.IsUpper(variable.Name[0]) ? [] : [.. Report.SpansOf(rule, variable.Name)];
        bool IsNameOfParameter() =>
            flow.Channels.SelectMany(channel => channel.Parameters).Any(parameter => parameter.Name == variable.Name);
        if (spans.Length < 2 || (rule.Syntax.Atoms.Any(atom => atom.Arguments is null) && IsNameOfParameter()))
        {
            return null;
        }

        SemanticModel model = flow.Bound.Types.Compilation.GetSemanticModel(rule.Source.Tree);
        ITypeSymbol type = flow.Bound.Types[variable.Type];
        string[] names = [.. model
            .LookupSymbols(rule.Attribute.SpanStart)
            .Where(symbol => Fits(symbol, type, flow.Bound.Types))
            .Select(symbol => symbol.Name)];
        string? nearest = Spelling.Nearest(variable.Name, names)
            ?? names.FirstOrDefault(name => name.Contains(variable.Name) || variable.Name.Contains(name))
            ?? (names is [var only] ? only : null);
        string advice = Spelling.Suggest(nearest, "If a variable is meant, start it with a small letter");
        string message = $"'{variable.Name}' is no constant or type here, so it is a variable, and matches any value. {advice}";
        return Finding.Of(Warnings.MisleadingName, rule.Source.Locate(spans[0]), variable.Name, message)
            .With(nearest is null ? null : Replace($"Change to '{nearest}'", rule, [.. spans.Select(span => (span, nearest))]));
    }

    private static bool Fits(ISymbol symbol, ITypeSymbol type, TypeNames types) => symbol switch
    {
        IFieldSymbol { IsConst: true } constant => types.Converts(constant.Type, type),
        INamedTypeSymbol kind => type.SpecialType == SpecialType.None && !types.AreSame(kind, type) && types.Converts(kind, type),
        _ => false,
    };

    /// <summary>JG2020: arguments are matched by position, whatever they are called.</summary>
    private static Diagnostic? Swapped(ClassFlow flow, BoundRule rule, int index)
    {
        Atom atom = rule.Model.Atoms[index];
        string[] declared = [.. flow.Channels[atom.Channel].Parameters.Select(parameter => parameter.Name)];
        string?[] written = [.. atom.Arguments.Select(argument => (argument as VariablePattern)?.Name)];
        bool IsMisplaced(int position) => written[position] != declared[position] && declared.Contains(written[position]);
        int[] misplaced = [.. Enumerable.Range(0, written.Length).Where(IsMisplaced)];
        bool isPermuted = misplaced.Length > 1
            && misplaced.Select(position => written[position]).OrderBy(name => name, StringComparer.Ordinal)
            .SequenceEqual(misplaced.Select(position => declared[position]).OrderBy(name => name, StringComparer.Ordinal));

        // A channel that stands twice is often joined with itself the other way round.
        if (!isPermuted
            || rule.Syntax.Atoms[index].Arguments is not { } arguments
            || rule.Model.Atoms.Count(other => other.Channel == atom.Channel) > 1)
        {
            return null;
        }

        // Whoever names an argument knows which one it is.
        if (arguments.Syntax.Subpatterns.Count < written.Length
            || arguments.Syntax.Subpatterns.Any(argument => argument.NameColon is not null))
        {
            return null;
        }

        string name = flow.Channels[atom.Channel].Name;
        TextSpan SpanAt(int position) => arguments.Shift(arguments.Syntax.Subpatterns[position].Pattern.GetLastToken().Span);
        (TextSpan, string)[] changes = [.. misplaced.Select(position => (SpanAt(position), Symbols.Escape(declared[position])))];
        string message = $"Arguments match by position, so '{written[misplaced[0]]}' here gets the '{declared[misplaced[0]]}' of "
            + $"'{name}'. Its order is ({string.Join(", ", declared)})";
        return Finding.Of(
            Warnings.MisleadingName,
            Report.PlaceOf(rule, index),
            name,
            message).With(Replace($"Use the order of '{name}'", rule, changes));
    }

    /// <summary>JG2018: the caller's cancellation does nothing once the rule runs.</summary>
    private static Diagnostic? ClosingToken(ClassFlow flow, BoundRule rule)
    {
        bool HasCaller(Atom candidate) => candidate.Kind.Takes() && flow.Channels[candidate.Channel].Replies;
        int[] callers = [.. Enumerable.Range(0, rule.Model.Atoms.Count).Where(position => HasCaller(rule.Model.Atoms[position]))];
        if (callers is not [var index]
            || rule.Model.Atoms[index] is not { TokenName: null, Size: null } atom
            || flow.Channels[atom.Channel] is not { Token: { } callersToken, IsDurable: false } channel
            || rule.Model.Method.Parameters.FirstOrDefault(parameter => parameter.Role == ParameterRole.ClosingToken)?.Name is not { } token
            || (token != callersToken && token is not ("token" or "ct" or "cancellationToken" or "cancellation")))
        {
            return null;
        }

        SuggestedEdit? edit = rule.Syntax.Atoms[index].Arguments is not { } arguments ? null : Report.InPattern(
            "Name the caller's token in the atom",
            rule,
            new TextSpan(arguments.Shift(arguments.Syntax.CloseParenToken.Span).Start, 0),
            (atom.Arguments.Count == 0 ? "" : ", ") + Symbols.Escape(token));
        string message = $"'{token}' is cancelled when the object closes, and not when the caller of '{channel.Name}' cancels. "
            + "For the caller's token, name it last in the atom. Otherwise call it 'closing'";
        return Finding.Of(Warnings.ClosingToken, Report.PlaceOf(rule, index), token, message).With(edit);
    }

    /// <summary>One edit from the first name to the last, which keeps all that lies between them.</summary>
    private static SuggestedEdit? Replace(string title, BoundRule rule, (TextSpan Span, string Text)[] names)
    {
        TextChange[] changes = [.. names
            .Select(name => Report.InPattern(title, rule, name.Span, name.Text))
            .OfType<SuggestedEdit>()
            .Select(edit => edit.Change)];
        if (changes.Length < names.Length)
        {
            return null;
        }

        var whole = TextSpan.FromBounds(changes[0].Span.Start, changes[^1].Span.End);
        IEnumerable<TextChange> within =
            changes.Select(change => new TextChange(new TextSpan(change.Span.Start - whole.Start, change.Span.Length), change.NewText!));
        return new SuggestedEdit(
            title,
            new TextChange(whole, SourceText.From(rule.Source.Tree.GetText().ToString(whole)).WithChanges(within).ToString()));
    }
}
