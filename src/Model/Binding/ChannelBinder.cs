using JoinGen.Model.Rules;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace JoinGen.Model.Binding;

/// <summary>Reads a <c>[Join]</c> method.</summary>
internal static class ChannelBinder
{
    private static readonly SymbolDisplayFormat SignatureFormat = TypeNames.CodeFormat
        .WithMemberOptions(
            SymbolDisplayMemberOptions.IncludeType | SymbolDisplayMemberOptions.IncludeParameters | SymbolDisplayMemberOptions.IncludeRef)
        .WithGenericsOptions(SymbolDisplayGenericsOptions.IncludeTypeParameters | SymbolDisplayGenericsOptions.IncludeTypeConstraints)
        .WithParameterOptions(
            SymbolDisplayParameterOptions.IncludeType
                | SymbolDisplayParameterOptions.IncludeName
                | SymbolDisplayParameterOptions.IncludeModifiers
                | SymbolDisplayParameterOptions.IncludeExtensionThis);

    public static Channel Bind(IMethodSymbol method, TypeNames types, List<Problem> problems)
    {
        AttributeData attribute = method.Attributes(Symbols.JoinAttribute).First();
        var syntax = method.DeclaringSyntaxReferences[0].GetSyntax() as MethodDeclarationSyntax;
        (ResultKind result, ITypeSymbol? reply) = method.Result();
        CallKind call = result == ResultKind.Task ? CallKind.AwaitsTask
            : result == ResultKind.ValueTask ? CallKind.AwaitsValueTask
            : reply is null && !method.IsStatic ? CallKind.GoesOn
            : CallKind.Blocks;
        string? token = !method.ReturnsVoid && method.Parameters is [.., var last] && last.Type.IsCancellationToken() ? last.Name : null;
        bool isImplementable = method.IsPartialDefinition && !HasUserBody(method);
        var channel = new Channel(
            method.Name,
            isImplementable && syntax is not null ? $"{ModifiersOf(syntax)} {method.ToDisplayString(SignatureFormat)}" : null,
            [.. method.Parameters
                .Take(method.Parameters.Length - (token is null ? 0 : 1))
                .Select(parameter => new Parameter(parameter.Name, types.NameOf(parameter.Type)))],
            token,
            call,
            reply is null ? null : types.NameOf(reply),
            method.IsStatic,
            attribute.Argument("State") is true,
            attribute.Argument("Limit") is int limit and < int.MaxValue ? limit : null,
            DocumentationOf(method, syntax),
            method.GetAttributes().Length > 1);
        channel = CapacityBinder.Bind(channel, method, attribute, types);

        IParameterSymbol? unstorable = method.Parameters.FirstOrDefault(parameter =>
            parameter.RefKind is not (RefKind.None or RefKind.In) || !parameter.Type.CanBeStored());
        if (unstorable is not null)
        {
            problems.Add(new Problem(
                ProblemKind.InvalidChannel,
                unstorable.Locations[0],
                $"A message outlives its call, so '{unstorable.Name}' cannot be ref, out, a ref struct or a pointer. "
                + "Pass a value, and return what the caller needs"));
        }
        else if (isImplementable
            && syntax?.Modifiers.FirstOrDefault(modifier => modifier.IsKind(SyntaxKind.AsyncKeyword)) is { RawKind: not 0 } word)
        {
            var removal =
                new SuggestedEdit("Remove 'async'", new TextChange(TextSpan.FromBounds(word.SpanStart, word.GetNextToken().SpanStart), ""));
            string message = $"The channel '{method.Name}' has no body, so it cannot be async. "
                + "Remove 'async': its callers can still await it, and its rule may be async";
            problems.Add(new Problem(ProblemKind.InvalidChannel, word.GetLocation(), message, new Remedy(Edit: removal)));
        }
        else if ((Objection(method, syntax, channel) ?? CapacityBinder.Objection(channel, attribute)) is { } objection)
        {
            problems.Add(new Problem(ProblemKind.InvalidChannel, method.Locations[0], objection));
        }

        return channel;
    }

    /// <summary>The compiler's form has its crefs resolved, so it means the same under any usings.</summary>
    private static string DocumentationOf(IMethodSymbol method, SyntaxNode? syntax)
    {
        string xml = syntax is { HasStructuredTrivia: true } ? method.GetDocumentationCommentXml()?.Trim() ?? "" : "";
        int start = xml.IndexOf('>') + 1;
        int end = xml.LastIndexOf("</member>", StringComparison.Ordinal);
        return end < start
            ? ""
            : string.Join(
                "\n",
                xml
                    .Substring(start, end - start)
                    .Trim()
                    .Split('\n')
                    .Select(line => line.StartsWith("    ", StringComparison.Ordinal) ? line.Substring(4) : line));
    }

    /// <summary>The modifiers that the implementation repeats. It awaits nothing, so <c>async</c> is left out.</summary>
    private static string ModifiersOf(MethodDeclarationSyntax syntax) =>
        string.Join(" ", syntax.Modifiers.Where(modifier => !modifier.IsKind(SyntaxKind.AsyncKeyword)).Select(modifier => modifier.Text));

    /// <summary>An analyzer also sees the body that the generator wrote.</summary>
    private static bool HasUserBody(IMethodSymbol method) =>
        method.PartialImplementationPart?.Locations[0].SourceTree is { } tree && !GeneratedFiles.Contains(tree);

    private static string? Objection(IMethodSymbol method, MethodDeclarationSyntax? syntax, Channel channel) => channel switch
    {
        // The compiler reports a missing body, and the fix that adds 'partial' attaches to its error.
        { Signature: null }
            when syntax is { Body: null, ExpressionBody: null } && !method.IsAbstract && !method.IsExtern && !method.IsPartialDefinition =>
                null,
        { Signature: null } => $"The channel '{method.Name}' must be a partial method without a body. Put the code in a [When] rule",
        _ when method.IsRule() => $"'{method.Name}' cannot be both a channel and a rule. Put [When] on another method",
        _ when method.IsGenericMethod =>
            $"The channel '{method.Name}' cannot be generic, since its messages are stored together. Make the class generic",
        _ when method.RefKind != RefKind.None || !method.ReturnType.CanBeStored() =>
            $"The reply of '{method.Name}' may come from another thread, so it cannot be a ref, a ref struct or a pointer",
        { IsStatic: true } and ({ IsState: true } or { Limit: not null }) =>
            $"'{method.Name}' is static, a multimethod, and keeps no messages. Remove State and Limit",
        { IsState: true, Replies: true } => $"The state channel '{method.Name}' must be one-way. Make it return void",
        { IsState: true, Limit: not (null or 1) } => $"The state channel '{method.Name}' has at most one message. Remove its Limit",
        { Limit: < 0 } => $"The Limit of '{method.Name}' cannot be negative",
        _ => null,
    };
}
