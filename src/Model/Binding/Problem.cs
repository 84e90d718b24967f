using JoinGen.Model.Parsing;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Text;

namespace JoinGen.Model.Binding;

/// <summary>Why a declaration has no meaning.</summary>
internal enum ProblemKind
{
    Syntax,
    UnknownChannel,
    UnknownVariable,
    ArgumentCount,
    ArgumentType,
    UnboundParameter,
    MissingReply,
    ReplyType,
    InvalidClass,
    InvalidChannel,
    InheritedChannel,
    InvalidRule,
    InvalidAtom,
    ImpliedEquality,
    UnknownName,
    TooLarge,
    SeveralOptions,
}

/// <summary>What would mend a problem, as far as binding can tell.</summary>
/// <param name="NearestName">A name to put in place of the one at the problem's location.</param>
/// <param name="MissingParameter">A parameter to add to the rule, as C#.</param>
/// <param name="MissingChannel">A channel to add to the class, as C#.</param>
/// <param name="Edit">A change that needs no further choice.</param>
internal sealed record Remedy(
    string? NearestName = null,
    string? MissingParameter = null,
    string? MissingChannel = null,
    SuggestedEdit? Edit = null);

internal sealed record Problem(ProblemKind Kind, Location Location, string Message, Remedy? Remedy = null);

/// <summary>Ends the reading of one rule at its first mistake, since what follows would only repeat it.</summary>
internal sealed class PatternException(ProblemKind kind, TextSpan span, string message, Remedy? remedy = null) : Exception(message)
{
    public Problem In(PatternSource source) => new(kind, source.Locate(span), Message, remedy);
}
