package backstep.math.network;

/**
 * How one network serves several members, such as a trade's assets. It runs once for each, on that member's own features and then
 * the shared ones. Its first outputs are the member's own, and the rest are averaged over the members. Rows of features and of
 * outputs are laid out alike: each member's own in turn, and then the shared.
 */
public record Members(int count, int ownFeatures, int sharedFeatures, int ownOutputs, int sharedOutputs) {
    /** An ordinary network, which runs once. */
    public static Members one(int features, int outputs) {
        return new Members(1, 0, features, 0, outputs);
    }

    public int inputs() {
        return ownFeatures + sharedFeatures;
    }

    public int outputs() {
        return ownOutputs + sharedOutputs;
    }

    public int featureRows() {
        return count * ownFeatures + sharedFeatures;
    }

    public int outputRows() {
        return count * ownOutputs + sharedOutputs;
    }

    public int featureRow(int member, int input) {
        return input + ownFeatures * (input < ownFeatures ? member : count - 1);
    }

    public int outputRow(int member, int output) {
        return output + ownOutputs * (output < ownOutputs ? member : count - 1);
    }

    /** Which input of the network a row of features is. */
    public int input(int row) {
        return row < count * ownFeatures ? row % ownFeatures : row - (count - 1) * ownFeatures;
    }
}
