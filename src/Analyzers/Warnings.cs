using Microsoft.CodeAnalysis;

namespace JoinGen.Analyzers;

/// <summary>What compiles and is probably wrong. An id is a promise: it is never renumbered or reused.</summary>
internal static class Warnings
{
    private const string Category = "JoinGen";
    private const string Message = "{0}";
    private const DiagnosticSeverity Warning = DiagnosticSeverity.Warning;

    public static readonly DiagnosticDescriptor Unreachable = new("JG2001", "The rule can never fire", Message, Category, Warning, true, helpLinkUri: Help.Page + "jg2001");
    public static readonly DiagnosticDescriptor Ambiguous = new("JG2002", "Two rules fit a call equally well", Message, Category, Warning, true, helpLinkUri: Help.Page + "jg2002");
    public static readonly DiagnosticDescriptor Uncovered = new("JG2003", "No rule takes a call", Message, Category, Warning, true, helpLinkUri: Help.Page + "jg2003");
    public static readonly DiagnosticDescriptor StateNotSentOnce = new("JG2004", "A state message is not sent again exactly once", Message, Category, Warning, true, helpLinkUri: Help.Page + "jg2004");
    public static readonly DiagnosticDescriptor ReplyNotUsedOnce = new("JG2005", "A reply is not used exactly once", Message, Category, Warning, true, helpLinkUri: Help.Page + "jg2005");
    public static readonly DiagnosticDescriptor Livelock = new("JG2006", "Rules fire each other for ever", Message, Category, Warning, true, helpLinkUri: Help.Page + "jg2006");
    public static readonly DiagnosticDescriptor SelfDeadlock = new("JG2007", "A rule waits for state that it holds", Message, Category, Warning, true, helpLinkUri: Help.Page + "jg2007");
    public static readonly DiagnosticDescriptor MutableInPattern = new("JG2008", "A pattern reads mutable state", Message, Category, Warning, true, helpLinkUri: Help.Page + "jg2008");
    public static readonly DiagnosticDescriptor UnindexedEquality = new("JG2009", "A guard compares two messages with ==", Message, Category, DiagnosticSeverity.Info, true, helpLinkUri: Help.Page + "jg2009");
    public static readonly DiagnosticDescriptor DataRace = new("JG2010", "Rules race on a field", Message, Category, Warning, true, helpLinkUri: Help.Page + "jg2010");
    public static readonly DiagnosticDescriptor Search = new("JG2011", "A rule searches its pending messages", Message, Category, DiagnosticSeverity.Info, true, helpLinkUri: Help.Page + "jg2011");
}
