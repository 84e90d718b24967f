using JoinGen.Model.Binding;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace JoinGen.Analyzers.Flow;

/// <summary>JG2008: a pattern or a guard reads something that can change while messages are pending.</summary>
internal sealed class MutableReads(ClassFlow flow)
{
    private readonly Dictionary<ISymbol, bool> changes = new(SymbolEqualityComparer.Default);

    public static IEnumerable<Diagnostic> Find(ClassFlow flow) => flow.Bound.Rules.SelectMany(new MutableReads(flow).Find);

    private static bool IsClock(ISymbol symbol) => symbol.Name switch
    {
        "Now" or "UtcNow" or "Today" =>
            symbol.ContainingType.Is("System", "DateTime") || symbol.ContainingType.Is("System", "DateTimeOffset"),
        "GetUtcNow" or "GetLocalNow" or "GetTimestamp" or "GetElapsedTime" or "Elapsed" or "ElapsedMilliseconds" =>
            symbol.ContainingType.Is("System", "TimeProvider") || symbol.ContainingType.Is("System.Diagnostics", "Stopwatch"),
        "TickCount" or "TickCount64" => symbol.ContainingType.Is("System", "Environment"),
        _ => false,
    };

    private static IEnumerable<string> DeclaredIn(ExpressionSyntax guard) => guard.DescendantNodes()
        .Select(node => node switch
        {
            SingleVariableDesignationSyntax variable => variable.Identifier.ValueText,
            ParameterSyntax parameter => parameter.Identifier.ValueText,
            FromClauseSyntax range => range.Identifier.ValueText,
            LetClauseSyntax range => range.Identifier.ValueText,
            _ => null,
        })
        .OfType<string>();

    private IEnumerable<Diagnostic> Find(BoundRule rule)
    {
        foreach (MemberUse use in rule.Members.Concat(InGuard(rule)))
        {
            if (Cause(use.Symbol.Definition()) is { } cause)
            {
                string what = cause.IsSame(use.Symbol.Definition()) ? $"'{cause.Name}'" : $"'{cause.Name}' through '{use.Symbol.Name}'";
                string remedy = IsClock(cause) ? "Use 'after' to wait for a time"
                    : MutableTypes.IsCollection(cause.ValueType()) ? "Keep each item in a message, and test for it with '?' or '!'"
                    : "Make it readonly, or carry the value in a message and read that with '?'";
                yield return Finding.Of(
                    Warnings.MutableInPattern,
                    use.Location,
                    cause.Name,
                    $"The pattern of '{rule.Model.Name}' reads {what}, which can change, and a change wakes no rule. {remedy}");
            }
        }
    }

    /// <summary>In each chain such as <c>settings.Limit</c> that does not start at a variable, the first member that can change.</summary>
    private IEnumerable<MemberUse> InGuard(BoundRule rule)
    {
        if (rule.Syntax.Guard is not { } guard
            || flow.BodyOf(rule.Method)?.Model is not { } model
            || model.SyntaxTree != rule.Attribute.SyntaxTree)
        {
            yield break;
        }

        int position = rule.Attribute.ArgumentList?.OpenParenToken.Span.End ?? rule.Attribute.SpanStart;
        HashSet<string> variables = [.. rule.Model.Variables.Select(variable => variable.Name), .. DeclaredIn(guard.Syntax)];
        IEnumerable<ExpressionSyntax> roots =
            [
                .. GuardBinder.Names(guard.Syntax).Where(name => !variables.Contains(name.Identifier.ValueText)),
                .. guard.Syntax.DescendantNodes().OfType<ThisExpressionSyntax>(),
            ];
        foreach (ExpressionSyntax root in roots.Where(root => !root
            .Ancestors()
            .Any(parent => parent is InvocationExpressionSyntax { Expression: IdentifierNameSyntax { Identifier.Text: "nameof" } })))
        {
            ExpressionSyntax chain = root;
            ISymbol? symbol = root is IdentifierNameSyntax name ? Look(null, name) : flow.Bound.Symbol;
            while (symbol is not null && Cause(symbol.Definition()) is null && chain.Parent is MemberAccessExpressionSyntax access)
            {
                symbol = (symbol as INamespaceOrTypeSymbol ?? symbol.ValueType()) is { } container ? Look(container, access.Name) : null;
                chain = access;
            }

            if (symbol is not null)
            {
                yield return new MemberUse(symbol, rule.Source.Locate(guard.Shift(chain.GetLastToken().Span)));
            }
        }

        // Among overloads there is no telling which one runs.
        ISymbol? Look(INamespaceOrTypeSymbol? container, SimpleNameSyntax name) =>
            model.LookupSymbols(position, container, name.Identifier.ValueText) switch
            {
                [var only] => only,
                [var first, ..] when IsClock(first) => first,
                [] when container is null || container.IsSame(flow.Bound.Symbol) =>
                    flow.Bound.Symbol.PrimaryParameters().FirstOrDefault(parameter => parameter.Name == name.Identifier.ValueText),
                _ => null,
            };
    }

    /// <summary>The symbol itself if it can change, or else a member of the class that its code reads and that can.</summary>
    private ISymbol? Cause(ISymbol symbol) => CanChange(symbol) ? symbol : flow.Reach(symbol)
        .Where(read => (IsClock(read) || read.ContainingType.IsSame(flow.Bound.Symbol)) && CanChange(read))

        // What that code writes itself is a cache or a counter.
        .Where(read => !flow
            .Reach(symbol)
            .Any(method => flow.BodyOf(method) is { Constructs: false } body
                && (body.WritersOf(read) is not [] || body.Operations.Any(use => use.Target().IsSame(read) && MutableTypes.IsChange(use)))))
        .OrderBy(read => read.Name, StringComparer.Ordinal)
        .FirstOrDefault();

    private bool CanChange(ISymbol symbol) => changes.TryGetValue(symbol, out bool known) ? known : changes[symbol] = symbol switch
    {
        _ when MutableTypes.IsCollection(symbol.ValueType()) && ContentsChangeLater(symbol) => true,

        // A part of a struct changes only with whatever holds the struct.
        IFieldSymbol { IsStatic: false, ContainingType.IsValueType: true } => false,
        IFieldSymbol { IsReadOnly: false, IsConst: false } =>
            symbol.DeclaredAccessibility != Accessibility.Private || IsWrittenLater(symbol),
        IPropertySymbol { SetMethod: { IsInitOnly: false } setter } =>
            setter.DeclaredAccessibility != Accessibility.Private || IsWrittenLater(symbol),
        IParameterSymbol { ContainingSymbol: IMethodSymbol { MethodKind: MethodKind.Constructor } } => IsWrittenLater(symbol),
        _ => IsClock(symbol),
    };

    private bool ContentsChangeLater(ISymbol symbol) => flow.Bodies.Any(body =>
        !body.Constructs
            && body.Mentions.Contains(symbol)
            && body.Operations.Any(use => use.Target().IsSame(symbol) && MutableTypes.IsChange(use)));

    private bool IsWrittenLater(ISymbol symbol) => flow.Bodies.Any(body =>
        body.WritersOf(symbol).Any(writer => !body.Constructs || writer.Ancestors().Any(parent => parent is IAnonymousFunctionOperation)));
}
