using JoinGen.Model.Parsing;
using JoinGen.Model.Rules;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace JoinGen.Model.Binding;

/// <summary>What the names in a pattern mean: what C# would find at the place of its attribute.</summary>
internal sealed class RuleScope(IMethodSymbol method, AttributeSyntax attribute, SemanticModel model, PatternSource source, TypeNames types)
{
    private readonly int position = attribute.ArgumentList?.OpenParenToken.Span.End ?? attribute.SpanStart;

    public IMethodSymbol Method => method;

    public TypeNames Types => types;

    public SemanticModel Model => model;

    public List<MemberUse> Members { get; } = [];

    /// <summary>The classes whose extension methods the pattern needs in scope.</summary>
    public List<string> Imports { get; } = [];

    public static Member ToMember(ISymbol symbol, TypeNames types) => new(
        symbol.Name,
        symbol is IParameterSymbol ? MemberKind.ConstructorParameter : symbol.IsStatic ? MemberKind.Static : MemberKind.Instance,
        types.NameOf(symbol.ValueType()!),
        symbol.HasUserGetter());

    public IParameterSymbol? Parameter(string name) => method.Parameters.FirstOrDefault(parameter => parameter.Name == name);

    public IEnumerable<ISymbol> MembersOf(ITypeSymbol type, string? name = null) =>
        model.LookupSymbols(position, type, name, includeReducedExtensionMethods: name == "Deconstruct");

    public IEnumerable<string> TypesInScope() => model.LookupNamespacesAndTypes(position).Select(symbol => symbol.Name);

    public ITypeSymbol? FindType(SyntaxNode name) =>
        (name as TypeSyntax ?? SyntaxFactory.ParseTypeName(name.ToString())) is { ContainsDiagnostics: false } syntax
        && model.GetSpeculativeSymbolInfo(
            position,
            syntax,
            SpeculativeBindingOption.BindAsTypeOrNamespace).Symbol is ITypeSymbol { TypeKind: not TypeKind.Error } type
            ? type
            : null;

    public ISymbol? FindSymbol(ExpressionSyntax name) =>
        model.GetSpeculativeSymbolInfo(position, name, SpeculativeBindingOption.BindAsExpression).Symbol;

    /// <summary>Notes that the pattern reads a member, for the check that it cannot change.</summary>
    public void NoteUse(ISymbol member, TextSpan span) => Members.Add(new MemberUse(member, source.Locate(span)));

    /// <summary>The value and type of a constant expression, and the field that it names, if it is one.</summary>
    public (object? Value, ITypeSymbol? Type, IFieldSymbol? Field)? FindConstant(ExpressionSyntax expression)
    {
        // A speculative model is the only one that folds constants, and an attribute is the smallest thing that gets one.
        AttributeSyntax probe = SyntaxFactory.Attribute(
            attribute.Name, SyntaxFactory.AttributeArgumentList([SyntaxFactory.AttributeArgument(expression)]));
        ExpressionSyntax argument = probe.ArgumentList!.Arguments[0].Expression;
        return model.TryGetSpeculativeSemanticModel(position, probe, out SemanticModel? speculative)
            && speculative.GetConstantValue(argument) is { HasValue: true } constant
            ? (constant.Value, speculative.GetTypeInfo(argument).Type, speculative.GetSymbolInfo(argument).Symbol as IFieldSymbol)
            : null;
    }

    public bool ConvertsTo(ExpressionSyntax constant, ITypeSymbol type) =>
        model.ClassifyConversion(position, constant, type) is { IsImplicit: true, IsUserDefined: false };

    /// <summary>Whether an expression without names is a bool, all of whose operators exist.</summary>
    public bool IsCondition(ExpressionSyntax expression) =>
        model.GetSpeculativeTypeInfo(
            position,
            expression,
            SpeculativeBindingOption.BindAsExpression).Type?.SpecialType == SpecialType.System_Boolean
        && expression
            .DescendantNodesAndSelf()
            .Where(node => node is BinaryExpressionSyntax or PrefixUnaryExpressionSyntax
                && node.Kind() is not (SyntaxKind.LogicalAndExpression or SyntaxKind.LogicalOrExpression))
            .All(operation =>
                model.GetSpeculativeSymbolInfo(position, operation, SpeculativeBindingOption.BindAsExpression).Symbol is not null);

    public ISymbol? FindMember(string name) =>
        MembersOf(method.ContainingType, name).FirstOrDefault(member => member.ValueType() is not null)
        ?? method.ContainingType.PrimaryParameters().FirstOrDefault(parameter => parameter.Name == name);

    /// <summary>Resolves the name after <c>this.</c>.</summary>
    public (Member Member, ITypeSymbol Type) BindMember(string name, TextSpan span)
    {
        if (FindMember(name) is not { } symbol)
        {
            IEnumerable<ISymbol> candidates = MembersOf(method.ContainingType).Concat(method.ContainingType.PrimaryParameters());
            string? nearest =
                Spelling.Nearest(name, candidates.Where(member => member.ValueType() is not null).Select(member => member.Name));
            throw new PatternException(
                ProblemKind.UnknownName,
                span,
                $"'{method.ContainingType.Name}' has no field, property or primary constructor parameter named '{name}'. "
                + $"{Spelling.Suggest(nearest, "Declare one")}",
                new Remedy(nearest));
        }

        NoteUse(symbol, span);
        return (ToMember(symbol, types), types.WithoutDynamic(symbol.ValueType()!));
    }
}
