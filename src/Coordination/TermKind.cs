namespace JoinGen.Coordination;

/// <summary>What a <see cref="Term"/> is.</summary>
public enum TermKind
{
    /// <summary>A name, such as <c>door</c> or <c>'Front door'</c>. The empty list is the atom <c>[]</c>.</summary>
    Atom,

    /// <summary>A whole number of 64 bits.</summary>
    Number,

    /// <summary>A finite floating-point number.</summary>
    Real,

    /// <summary>A string in double quotes.</summary>
    Text,

    /// <summary>A logic variable, such as <c>X</c> or <c>_</c>.</summary>
    Variable,

    /// <summary>A name with arguments, such as <c>seat(1,2)</c>. A list is made of the compounds <c>'[|]'(Head,Tail)</c>.</summary>
    Compound,
}
