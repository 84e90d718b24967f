using Microsoft.CodeAnalysis;

namespace JoinGen.Analyzers;

/// <summary>What compiles and is probably wrong. An id is a promise: it is never renumbered or reused.</summary>
internal static class Warnings
{
    private const string Category = "JoinGen";
    private const string Message = "{0}";
    private const DiagnosticSeverity Warning = DiagnosticSeverity.Warning;

    public static readonly DiagnosticDescriptor Unreachable = new(
        "JG2001", "The rule can never fire", Message, Category, Warning, true, Help.Explain("JG2001"), Help.LinkTo("JG2001"));

    public static readonly DiagnosticDescriptor Ambiguous = new(
        "JG2002", "Two rules fit a call equally well", Message, Category, Warning, true, Help.Explain("JG2002"), Help.LinkTo("JG2002"));

    public static readonly DiagnosticDescriptor Uncovered = new(
        "JG2003", "No rule takes a call", Message, Category, Warning, true, Help.Explain("JG2003"), Help.LinkTo("JG2003"));

    public static readonly DiagnosticDescriptor StateNotSentOnce = new(
        "JG2004",
        "A state message is not sent again exactly once",
        Message,
        Category,
        Warning,
        true,
        Help.Explain("JG2004"),
        Help.LinkTo("JG2004"));

    public static readonly DiagnosticDescriptor ReplyNotUsedOnce = new(
        "JG2005", "A reply is not used exactly once", Message, Category, Warning, true, Help.Explain("JG2005"), Help.LinkTo("JG2005"));

    public static readonly DiagnosticDescriptor Livelock = new(
        "JG2006", "Rules fire each other for ever", Message, Category, Warning, true, Help.Explain("JG2006"), Help.LinkTo("JG2006"));

    public static readonly DiagnosticDescriptor SelfDeadlock = new(
        "JG2007", "A rule waits for state that it holds", Message, Category, Warning, true, Help.Explain("JG2007"), Help.LinkTo("JG2007"));

    public static readonly DiagnosticDescriptor MutableInPattern = new(
        "JG2008", "A pattern reads mutable state", Message, Category, Warning, true, Help.Explain("JG2008"), Help.LinkTo("JG2008"));

    public static readonly DiagnosticDescriptor UnindexedEquality = new(
        "JG2009",
        "A guard compares two messages with ==",
        Message,
        Category,
        DiagnosticSeverity.Info,
        true,
        Help.Explain("JG2009"),
        Help.LinkTo("JG2009"));

    public static readonly DiagnosticDescriptor DataRace = new(
        "JG2010", "Rules race on a field", Message, Category, Warning, true, Help.Explain("JG2010"), Help.LinkTo("JG2010"));

    public static readonly DiagnosticDescriptor Search = new(
        "JG2011",
        "A rule searches its pending messages",
        Message,
        Category,
        DiagnosticSeverity.Info,
        true,
        Help.Explain("JG2011"),
        Help.LinkTo("JG2011"));

    public static readonly DiagnosticDescriptor LostPermit = new(
        "JG2012", "A permit can be lost", Message, Category, DiagnosticSeverity.Info, true, Help.Explain("JG2012"), Help.LinkTo("JG2012"));

    public static readonly DiagnosticDescriptor AbsenceAsLock = new(
        "JG2013", "An absence is used as a lock", Message, Category, Warning, true, Help.Explain("JG2013"), Help.LinkTo("JG2013"));

    public static readonly DiagnosticDescriptor NeverTaken = new(
        "JG2014",
        "A channel is read and never taken",
        Message,
        Category,
        DiagnosticSeverity.Info,
        true,
        Help.Explain("JG2014"),
        Help.LinkTo("JG2014"));

    public static readonly DiagnosticDescriptor Observer = new(
        "JG2015",
        "An observing rule takes another rule's messages",
        Message,
        Category,
        DiagnosticSeverity.Info,
        true,
        Help.Explain("JG2015"),
        Help.LinkTo("JG2015"));

    public static readonly DiagnosticDescriptor KeyByIdentity = new(
        "JG2016", "A key is compared by reference", Message, Category, Warning, true, Help.Explain("JG2016"), Help.LinkTo("JG2016"));

    public static readonly DiagnosticDescriptor Uncollected = new(
        "JG2017",
        "A parameter does not collect its group",
        Message,
        Category,
        Warning,
        true,
        Help.Explain("JG2017"),
        Help.LinkTo("JG2017"));

    public static readonly DiagnosticDescriptor ClosingToken = new(
        "JG2018",
        "The closing token stands for the caller's",
        Message,
        Category,
        DiagnosticSeverity.Info,
        true,
        Help.Explain("JG2018"),
        Help.LinkTo("JG2018"));

    public static readonly DiagnosticDescriptor UnseenOptions = new(
        "JG2019", "Options or a clock are not used", Message, Category, Warning, true, Help.Explain("JG2019"), Help.LinkTo("JG2019"));

    public static readonly DiagnosticDescriptor MisleadingName = new(
        "JG2020", "A name in a pattern misleads", Message, Category, DiagnosticSeverity.Info, true,
        Help.Explain("JG2020"), Help.LinkTo("JG2020"));
}
