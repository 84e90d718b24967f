using JoinGen.Model.Rules;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace JoinGen.Model.Binding;

/// <summary>Proves that the body of a rule is a <see cref="SimpleBody"/>.</summary>
internal sealed class BodyReader(TypeNames types, IReadOnlyList<(Channel Model, ISymbol Symbol)> channels)
{
    /// <summary>Locals are substituted where they are used, which could otherwise double the size with each.</summary>
    private const int MostParts = 400;

    private readonly Dictionary<ISymbol, Template> locals = new(SymbolEqualityComparer.Default);
    private readonly List<SimpleSend> sends = [];
    private bool usesReplies;

    public SimpleBody? Read(IMethodSymbol method, SyntaxNode declaration, SemanticModel model)
    {
        bool mayBeReplaced = (method.IsVirtual || method.IsOverride || method.IsAbstract)
            && !method.IsSealed
            && !method.ContainingType.IsSealed;
        if (mayBeReplaced || method.IsAsync || method.Result().Kind != ResultKind.Immediate || method.RefKind != RefKind.None
            || method.GetAttributes().Any(attribute => !attribute.AttributeClass.Is("JoinGen", Symbols.WhenAttribute))
            || declaration is not MethodDeclarationSyntax syntax
            || ((SyntaxNode?)syntax.Body ?? syntax.ExpressionBody) is not { } body
            || !LooksSimple(body)
            || model.GetOperation(body) is not IBlockOperation block)
        {
            return null;
        }

        foreach (IOperation statement in block.Operations)
        {
            if (statement is IReturnOperation { ReturnedValue: var value })
            {
                Template? result = value is null ? null : Render(value);
                return value is null || result is not null ? new SimpleBody([.. sends], usesReplies, result) : null;
            }

            if (!TryRead(statement))
            {
                return null;
            }
        }

        return method.ReturnsVoid ? new SimpleBody([.. sends], usesReplies, null) : null;
    }

    /// <summary>
    /// A send to a channel with a limit is refused in the ordinary course of things, and one to an open channel leaves the class.
    /// </summary>
    private static bool IsSimpleTarget(Channel channel) =>
        channel.IsState || channel is { Replies: false, IsStatic: false, HasLimit: false, Open: null };

    /// <summary>Spares most bodies from being bound at all.</summary>
    private bool LooksSimple(SyntaxNode body) => body.Span.Length < 1000 && body.DescendantNodes().All(node => node switch
    {
        InvocationExpressionSyntax call => call.Expression.GetLastToken().ValueText is var name
            && (name == "Return" || channels.Any(channel => IsSimpleTarget(channel.Model) && channel.Model.Name == name)),
        StatementSyntax =>
            node is ExpressionStatementSyntax or ReturnStatementSyntax or LocalDeclarationStatementSyntax { UsingKeyword.RawKind: 0 },
        _ => node is not (AssignmentExpressionSyntax or BaseObjectCreationExpressionSyntax or AnonymousFunctionExpressionSyntax),
    });

    private bool TryRead(IOperation statement)
    {
        if (statement is IVariableDeclarationGroupOperation { Declarations: [{ Declarators: [var local] }] }
            && local is { Symbol.RefKind: RefKind.None, Initializer.Value: var value }
            && Render(value) is { } initial)
        {
            locals[local.Symbol] = initial;
            return true;
        }

        if (statement is not IExpressionStatementOperation { Operation: IInvocationOperation call })
        {
            return false;
        }

        Template?[] arguments =
            [.. call.Arguments.OrderBy(argument => argument.Parameter!.Ordinal).Select(argument => Render(argument.Value))];
        if (call is { TargetMethod.Name: "Return", Instance: IParameterReferenceOperation { Type: { } type } } && type.IsReply())
        {
            usesReplies = true;
            return !arguments.Contains(null);
        }

        int channel = channels
            .ToList()
            .FindIndex(other => IsSimpleTarget(other.Model) && SymbolEqualityComparer.Default.Equals(other.Symbol, call.TargetMethod));
        sends.Add(new SimpleSend(channel, [.. arguments!]));
        return channel >= 0 && call is { IsVirtual: false, Instance: IInstanceReferenceOperation } && !arguments.Contains(null);
    }

    private Template? Render(IOperation value) => value.Type is { TypeKind: TypeKind.Dynamic or TypeKind.Error } ? null : value switch
    {
        { ConstantValue: { HasValue: true, Value: var constant } } =>
            Template.Of(constant is null ? "null" : $"({Literals.Of(constant, value.Type!)})"),
        IParameterReferenceOperation { Parameter: { ContainingSymbol: IMethodSymbol { MethodKind: MethodKind.Ordinary } } parameter } =>
            Template.Hole(new Parameter(parameter.Name, types.NameOf(parameter.Type))),
        ILocalReferenceOperation local => locals.TryGetValue(local.Local, out Template? known) ? known : null,
        IConversionOperation conversion when CannotThrow(conversion) =>
            Combine("((" + types.NameOf(conversion.Type!).Code + ")", conversion.Operand, ")"),
        IUnaryOperation { Syntax: PrefixUnaryExpressionSyntax syntax, IsChecked: false, OperatorMethod: null } unary
            when IsPlain(unary.Operand) && IsPlain(unary) =>
            Combine("(" + syntax.OperatorToken.Text, unary.Operand, ")"),
        IBinaryOperation { Syntax: BinaryExpressionSyntax syntax } binary when CannotThrow(binary) =>
            Combine("(", binary.LeftOperand, $" {syntax.OperatorToken.Text} ", binary.RightOperand, ")"),
        IConditionalOperation { WhenFalse: { } otherwise, IsRef: false } choice =>
            Combine("(", choice.Condition, " ? ", choice.WhenTrue, " : ", otherwise, ")"),
        ITupleOperation tuple =>
            Combine([.. tuple.Elements.SelectMany((element, i) => new object[] { i == 0 ? "(" : ", ", element }), ")"]),
        _ => null,
    };

    private Template? Combine(params object[] pieces)
    {
        object?[] rendered = [.. pieces.Select(piece => piece is IOperation operand ? Render(operand) : piece)];
        return !rendered.Contains(null) && Template.Of(rendered!) is { Parts.Count: <= MostParts } whole ? whole : null;
    }

    private bool CannotThrow(IConversionOperation operation) => operation is { OperatorMethod: null, IsChecked: false, IsTryCast: false }
        && operation.GetConversion() switch
        {
            { IsIdentity: true } or { IsImplicit: true, IsReference: true } => true,
            { IsNumeric: true } or { IsEnumeration: true } => IsPlain(operation) && IsPlain(operation.Operand),
            _ => false,
        };

    private bool CannotThrow(IBinaryOperation operation) => operation is { OperatorMethod: null, IsChecked: false }
        && IsPlain(operation.LeftOperand)
        && IsPlain(operation.RightOperand)
        && (operation.OperatorKind is not (BinaryOperatorKind.Divide or BinaryOperatorKind.Remainder)
            || operation.RightOperand.ConstantValue.Value is > 0 or > 0L or double or float);

    // A decimal can overflow in any context, and strings are joined by a call.
    private bool IsPlain(IOperation value) =>
        value.Type is { } type
            && types.NameOf(type).IsPrimitive
            && type.Unwrapped().SpecialType is not (SpecialType.System_Decimal or SpecialType.System_String);
}
