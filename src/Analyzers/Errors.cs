using JoinGen.Model.Binding;
using Microsoft.CodeAnalysis;

namespace JoinGen.Analyzers;

/// <summary>The errors, one for each kind of problem. An id is a promise: it is never renumbered or reused.</summary>
internal static class Errors
{
    private const string Category = "JoinGen";

    // Binding words each message, in the user's names.
    private const string Message = "{0}";

    private static readonly DiagnosticDescriptor Syntax = new(
        "JG1001",
        "The pattern has a syntax error",
        Message,
        Category,
        DiagnosticSeverity.Error,
        true,
        Help.Explain("JG1001"),
        Help.LinkTo("JG1001"));

    private static readonly DiagnosticDescriptor UnknownChannel = new(
        "JG1002", "Unknown channel", Message, Category, DiagnosticSeverity.Error, true, Help.Explain("JG1002"), Help.LinkTo("JG1002"));

    private static readonly DiagnosticDescriptor UnknownVariable = new(
        "JG1003", "Unknown variable", Message, Category, DiagnosticSeverity.Error, true, Help.Explain("JG1003"), Help.LinkTo("JG1003"));

    private static readonly DiagnosticDescriptor ArgumentCount = new(
        "JG1004", "Wrong number of arguments", Message, Category, DiagnosticSeverity.Error, true,
        Help.Explain("JG1004"), Help.LinkTo("JG1004"));

    private static readonly DiagnosticDescriptor ArgumentType = new(
        "JG1005",
        "The pattern does not suit the value's type",
        Message,
        Category,
        DiagnosticSeverity.Error,
        true,
        Help.Explain("JG1005"),
        Help.LinkTo("JG1005"));

    private static readonly DiagnosticDescriptor UnboundParameter = new(
        "JG1006",
        "The pattern does not bind a parameter",
        Message,
        Category,
        DiagnosticSeverity.Error,
        true,
        Help.Explain("JG1006"),
        Help.LinkTo("JG1006"));

    private static readonly DiagnosticDescriptor MissingReply = new(
        "JG1007", "A caller gets no reply", Message, Category, DiagnosticSeverity.Error, true, Help.Explain("JG1007"),
        Help.LinkTo("JG1007"));

    private static readonly DiagnosticDescriptor ReplyType = new(
        "JG1008", "A reply has the wrong type", Message, Category, DiagnosticSeverity.Error, true,
        Help.Explain("JG1008"), Help.LinkTo("JG1008"));

    private static readonly DiagnosticDescriptor InvalidClass = new(
        "JG1009",
        "This type cannot have channels",
        Message,
        Category,
        DiagnosticSeverity.Error,
        true,
        Help.Explain("JG1009"),
        Help.LinkTo("JG1009"));

    private static readonly DiagnosticDescriptor InvalidChannel = new(
        "JG1010",
        "This method cannot be a channel",
        Message,
        Category,
        DiagnosticSeverity.Error,
        true,
        Help.Explain("JG1010"),
        Help.LinkTo("JG1010"));

    private static readonly DiagnosticDescriptor InheritedChannel = new(
        "JG1011",
        "A rule names an inherited channel",
        Message,
        Category,
        DiagnosticSeverity.Error,
        true,
        Help.Explain("JG1011"),
        Help.LinkTo("JG1011"));

    private static readonly DiagnosticDescriptor InvalidRule = new(
        "JG1012", "This method cannot be a rule", Message, Category, DiagnosticSeverity.Error, true,
        Help.Explain("JG1012"), Help.LinkTo("JG1012"));

    private static readonly DiagnosticDescriptor InvalidAtom = new(
        "JG1013", "The atom has no meaning here", Message, Category, DiagnosticSeverity.Error, true,
        Help.Explain("JG1013"), Help.LinkTo("JG1013"));

    private static readonly DiagnosticDescriptor ImpliedEquality = new(
        "JG1014",
        "Channels without parentheses share a parameter name",
        Message,
        Category,
        DiagnosticSeverity.Error,
        true,
        Help.Explain("JG1014"),
        Help.LinkTo("JG1014"));

    private static readonly DiagnosticDescriptor UnknownName = new(
        "JG1015",
        "Unknown type, constant or member",
        Message,
        Category,
        DiagnosticSeverity.Error,
        true,
        Help.Explain("JG1015"),
        Help.LinkTo("JG1015"));

    private static readonly DiagnosticDescriptor TooLarge = new(
        "JG1016", "The pattern is past a limit", Message, Category, DiagnosticSeverity.Error, true,
        Help.Explain("JG1016"), Help.LinkTo("JG1016"));

    private static readonly DiagnosticDescriptor SeveralOptions = new(
        "JG1017",
        "The class has several JoinOptions",
        Message,
        Category,
        DiagnosticSeverity.Error,
        true,
        Help.Explain("JG1017"),
        Help.LinkTo("JG1017"));

    public static IReadOnlyDictionary<ProblemKind, DiagnosticDescriptor> ByKind { get; } = new Dictionary<ProblemKind, DiagnosticDescriptor>
    {
        [ProblemKind.Syntax] = Syntax,
        [ProblemKind.UnknownChannel] = UnknownChannel,
        [ProblemKind.UnknownVariable] = UnknownVariable,
        [ProblemKind.ArgumentCount] = ArgumentCount,
        [ProblemKind.ArgumentType] = ArgumentType,
        [ProblemKind.UnboundParameter] = UnboundParameter,
        [ProblemKind.MissingReply] = MissingReply,
        [ProblemKind.ReplyType] = ReplyType,
        [ProblemKind.InvalidClass] = InvalidClass,
        [ProblemKind.InvalidChannel] = InvalidChannel,
        [ProblemKind.InheritedChannel] = InheritedChannel,
        [ProblemKind.InvalidRule] = InvalidRule,
        [ProblemKind.InvalidAtom] = InvalidAtom,
        [ProblemKind.ImpliedEquality] = ImpliedEquality,
        [ProblemKind.UnknownName] = UnknownName,
        [ProblemKind.TooLarge] = TooLarge,
        [ProblemKind.SeveralOptions] = SeveralOptions,
    };
}
