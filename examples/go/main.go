package main

import (
	"example.com/pulumi-hdinsight-spark/sdk/go/hdinsightspark"
	"github.com/pulumi/pulumi/sdk/v3/go/pulumi"
	"github.com/pulumi/pulumi/sdk/v3/go/pulumi/config"
)

func main() {
	pulumi.Run(func(ctx *pulumi.Context) error {
		settings := config.New(ctx, "")
		spark, err := hdinsightspark.NewSparkCluster(ctx, "etl", &hdinsightspark.SparkClusterArgs{
			ResourceGroupName: pulumi.String(settings.Require("resourceGroup")),
			SparkVersion:      hdinsightspark.SparkVersion_V3_3,
			Workers:           hdinsightspark.WorkersArgs{VmSize: "Standard_E8ads_v5", Count: pulumi.IntRef(4)},
			SparkConf:         map[string]pulumi.Input{"spark.sql.shuffle.partitions": pulumi.Int(400)},
			Gateway:           hdinsightspark.GatewayArgs{Password: settings.RequireSecret("gatewayPassword")},
			Ssh:               hdinsightspark.SshArgs{PublicKeys: pulumi.ToStringArray([]string{settings.Require("sshKey")})},
		})
		if err != nil {
			return err
		}
		ctx.Export("jupyter", spark.Endpoints.Jupyter())
		return nil
	})
}
