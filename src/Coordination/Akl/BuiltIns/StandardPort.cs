using JoinGen.Coordination.Akl.Machine;

namespace JoinGen.Coordination.Akl.BuiltIns;

/// <summary>A port that the machine itself listens to. It acts on each message at once, even in a guard.</summary>
internal abstract class StandardPort : Cell
{
    /// <summary>Returns what a <see cref="BuiltIn"/> does.</summary>
    public bool? Serve(Cell message, Box box) => BuiltInGoals.Bound(message, box) switch
    {
        null => null,
        Compound compound => Serve(compound.Name, compound.Arguments, box),
        var other => Serve(BuiltInGoals.Ground(other, box)!.ToString(), [], box),
    };

    /// <inheritdoc cref="Serve(Cell, Box)"/>
    public abstract bool? Serve(string name, Cell[] arguments, Box box);
}
