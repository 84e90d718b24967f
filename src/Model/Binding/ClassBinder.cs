using JoinGen.Model.Parsing;
using JoinGen.Model.Rules;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace JoinGen.Model.Binding;

/// <summary>The one way from symbols to the model, shared by the generator and the analyzers.</summary>
internal sealed class ClassBinder
{
    private readonly INamedTypeSymbol type;
    private readonly TypeNames types;
    private readonly List<Problem> problems = [];
    private readonly List<string> imports = [];
    private readonly Dictionary<SyntaxTree, SemanticModel> models = [];

    private ClassBinder(INamedTypeSymbol type, Compilation compilation)
    {
        this.type = type;
        types = new TypeNames((CSharpCompilation)compilation);
    }

    /// <summary>Reads a type that has channels or rules. Returns null for any other.</summary>
    public static BoundClass? Bind(INamedTypeSymbol type, Compilation compilation, CancellationToken cancellationToken) =>
        type.GetMembers().Any(member => member.IsChannel() || member.IsRule())
            && type.DeclaringSyntaxReferences is [var first, ..]
            && first.GetSyntax(cancellationToken) is TypeDeclarationSyntax
            ? new ClassBinder(type, compilation).Bind(cancellationToken)
            : null;

    private bool IsJoinClass(INamedTypeSymbol type) =>
        type.GetMembers().Any(member => !member.IsStatic && member.IsChannel())
        || (type.GetMembers().Any(Symbols.IsRule) && OpenChannelBinder.MembersOf(type, types.Compilation).Any())
        || type.Interfaces.Any(face => face.Is("JoinGen.CompilerServices", "IJoinObject"));

    private static bool IsHalfTyped(IMethodSymbol method) =>
        (method.Name.Length == 0 || method.Parameters.Any(parameter => parameter.Name.Length == 0))
            && (method.IsChannel() || method.IsRule());

    private BoundClass Bind(CancellationToken cancellationToken)
    {
        CheckClass();
        IMethodSymbol[] methods = [.. type.MethodsInDeclarationOrder()];
        var senders = new StateSenders(type, cancellationToken);
        (Channel Model, IMethodSymbol Symbol)[] channels =
            [.. methods.Where(Symbols.IsChannel).Select(method => (BindChannel(method, senders), method))];
        foreach (IGrouping<(string Name, int Count), (Channel, IMethodSymbol Symbol)> twins in channels
            .GroupBy(channel => (channel.Model.Name, channel.Model.Parameters.Count))
            .Where(twins => twins.Count() > 1))
        {
            problems.Add(new Problem(
                ProblemKind.InvalidChannel,
                twins.Last().Symbol.Locations[0],
                $"Overloads of the channel '{twins.Key.Name}' must differ in their number of parameters, which is all that a "
                + "pattern shows. Rename one"));
        }

        (Channel Model, ISymbol Symbol)[] all =
            [.. channels, .. OpenChannelsNamedBy(methods).Select(member => (OpenChannelBinder.Bind(member, types), member))];
        BoundRule[] rules = [.. methods
            .Where(method => !method.IsChannel())
            .SelectMany(method => BindRules(method, all, cancellationToken))
            .OrderBy(rule => rule.Model.Rank)];
        Member? options = FindOptions();
        var model = new JoinClass(
            ShellBinder.Bind(type, types.Compilation, channels.Select(channel => channel.Symbol)),
            [.. all.Select(channel => channel.Model)],
            [.. rules.Select(rule => rule.Model)],
            options,
            type.BaseTypes().FirstOrDefault(IsJoinClass) is { } parent ? types.NameOf(parent).Identity : null,
            [.. imports.Distinct()],
            IsValid: problems.Count == 0 && channels.All(channel => channel.Model.Signature is not null) && !methods.Any(IsHalfTyped));
        var bound = new BoundClass(type, model, [.. channels.Select(channel => channel.Symbol)], rules, problems, types);
        return bound with { Model = DurableBinder.Bind(bound) };
    }

    private Channel BindChannel(IMethodSymbol method, StateSenders senders)
    {
        Channel channel = ChannelBinder.Bind(method, types, problems);
        return channel.IsState && types.Compilation.MayReadBodies() ? channel with { Senders = senders.Of(method) } : channel;
    }

    /// <summary>A member that no pattern names is no channel of this class: it may be null, or only be sent on.</summary>
    private ISymbol[] OpenChannelsNamedBy(IMethodSymbol[] methods)
    {
        ISymbol[] members = [.. OpenChannelBinder.MembersOf(type, types.Compilation)];
        HashSet<string> named = members.Length == 0
            ? []
            : [.. methods.SelectMany(method => method.Attributes(Symbols.WhenAttribute)).SelectMany(AtomNames)];
        members = [.. members.Where(member => named.Contains(member.Name))];
        if (type.IsStatic && members.Length > 0)
        {
            problems.Add(new Problem(
                ProblemKind.InvalidClass,
                type.Locations[0],
                $"'{type.Name}' is static, and rules for open channels need an object to attach. Make it a sealed class"));
        }

        return members;
    }

    private IEnumerable<string> AtomNames(AttributeData attribute)
    {
        var syntax = (AttributeSyntax)attribute.ApplicationSyntaxReference!.GetSyntax();
        try
        {
            return PatternSource.Read(syntax, ModelOf(syntax)) is { } source
                ? [.. PatternParser.Parse(source.Text).Atoms.Select(atom => atom.Name.ValueText)]
                : [];
        }
        catch (PatternException)
        {
            // Binding the rule will report it.
            return [];
        }
    }

    private SemanticModel ModelOf(SyntaxNode node) =>
        models.TryGetValue(node.SyntaxTree, out SemanticModel? model)
            ? model
            : models[node.SyntaxTree] = types.Compilation.GetSemanticModel(node.SyntaxTree);

    private void CheckClass()
    {
        string? objection = type switch
        {
            { IsValueType: true } or { IsRecord: true } =>
                $"is a {(type.IsRecord ? "record" : "struct")}, and a copy of it would share or lose its messages. Make it a class",
            { TypeKind: not TypeKind.Class } =>
                "is not a class, so it has nowhere to keep messages. Declare the channels in a class that implements it",
            _ when ShellBinder.Nesting(type).Any(outer => outer.IsFileLocal) =>
                "is local to its file, where generated code cannot join it. Make it internal",
            _ => null,
        };
        if (objection is not null)
        {
            problems.Add(new Problem(ProblemKind.InvalidClass, type.Locations[0], $"'{type.Name}' {objection}"));
        }
    }

    private IEnumerable<BoundRule> BindRules(
        IMethodSymbol method,
        IReadOnlyList<(Channel, ISymbol)> channels,
        CancellationToken cancellationToken)
    {
        if (!method.IsRule())
        {
            yield break;
        }

        if (Objection(method) is { } objection)
        {
            problems.Add(new Problem(ProblemKind.InvalidRule, method.Locations[0], $"The rule '{method.Name}' {objection}"));
            yield break;
        }

        foreach (AttributeData attribute in method.Attributes(Symbols.WhenAttribute))
        {
            cancellationToken.ThrowIfCancellationRequested();
            var syntax = (AttributeSyntax)attribute.ApplicationSyntaxReference!.GetSyntax(cancellationToken);
            SemanticModel model = ModelOf(syntax);
            if (PatternSource.Read(syntax, model) is not { } source)
            {
                problems.Add(new Problem(ProblemKind.Syntax, syntax.GetLocation(), "A pattern must be a constant string"));
                continue;
            }

            var scope = new RuleScope(method, syntax, model, source, types);
            if (new RuleBinder(scope, source, channels, problems).Bind(attribute, syntax) is { } rule)
            {
                imports.AddRange(scope.Imports);
                yield return rule;
            }
        }
    }

    private static string? Objection(IMethodSymbol method) => method switch
    {
        { MethodKind: not MethodKind.Ordinary } => "must be an ordinary method, which generated code can call by its name",
        { IsGenericMethod: true } => "cannot be generic, since nothing would choose its type arguments",
        { IsAsync: true, ReturnsVoid: true } => "is async void, so nobody could wait for it or hear of its failure. Make it return a Task",
        { IsPartialDefinition: true, PartialImplementationPart: null, ReturnsVoid: true } =>
            "has no body, so its messages would vanish. Give it one",
        _ when method.GetAttributes().Any(attribute => attribute.AttributeClass.Is("System.Diagnostics", "ConditionalAttribute")) =>
            "is [Conditional], so its messages could vanish. Remove the attribute",
        _ when method.Parameters.Any(parameter => parameter.RefKind is not (RefKind.None or RefKind.In) || !parameter.Type.CanBeStored()) =>
            "cannot have ref, out, ref struct or pointer parameters",
        _ => null,
    };

    /// <summary>A field or property comes before a constructor parameter, which usually only initialises it.</summary>
    private Member? FindOptions()
    {
        ISymbol[] members = [.. type.GetMembers().Where(HoldsOptions)];
        if (members.Length > 1 && members.Any(member => !member.IsStatic))
        {
            members = [.. members.Where(member => !member.IsStatic)];
        }

        members = members.Any(member => !member.IsStatic) || !type.PrimaryParameters().Any(HoldsOptions)
            ? members
            : [.. type.PrimaryParameters().Where(HoldsOptions)];
        if (members.Length == 0)
        {
            members = [.. type
                .BaseTypes()
                .TakeWhile(parent => !IsJoinClass(parent))
                .SelectMany(parent => parent.GetMembers())
                .Where(member => HoldsOptions(member) && types.Compilation.IsSymbolAccessibleWithin(member, type))
                .Take(1)];
        }

        if (members.Length > 1)
        {
            problems.Add(new Problem(
                ProblemKind.SeveralOptions,
                members[1].Locations[0],
                $"'{type.Name}' has JoinOptions in both '{members[0].Name}' and '{members[1].Name}', and can use only one. "
                + "Remove the other"));
        }

        return members.Length == 1 && !IsPassedToJoinBase(members[0]) ? RuleScope.ToMember(members[0], types) : null;
    }

    private static bool HoldsOptions(ISymbol member) =>
        !member.IsImplicitlyDeclared
            && member.ValueType().Is("JoinGen", "JoinOptions")
            && member.Locations.All(place => place.SourceTree is not { } tree || !GeneratedFiles.Contains(tree));

    /// <summary>The options then come through the base class, and capturing the parameter as well would draw a compiler warning.</summary>
    private bool IsPassedToJoinBase(ISymbol member) => member is IParameterSymbol
        && type.BaseTypes().Any(IsJoinClass)
        && type.DeclaringSyntaxReferences
        .SelectMany(reference => (reference.GetSyntax() as TypeDeclarationSyntax)?.BaseList?.Types ?? [])
        .OfType<PrimaryConstructorBaseTypeSyntax>()
        .Any(parent => parent.ArgumentList.Arguments.Any(argument => argument.Expression.ToString() == member.Name));
}
